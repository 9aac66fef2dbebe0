import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { inChild } from "../child.js";
import type { Requests } from "../children/shadeline.js";
import { type Case, failed, median, type Row } from "../measure.js";
import { count, mebibytes, milliseconds, range, times } from "../report.js";
import { knot, type Mesh } from "../scenes/knot.js";
import { to3ds, toVox } from "../scenes/writers/chunked.js";
import { toCrate } from "../scenes/writers/crate.js";
import { toBinaryFbx, toTextFbx } from "../scenes/writers/fbx.js";
import { toAmf, toCollada, toOff, toUsda, toVrml, toX3d } from "../scenes/writers/text.js";

const MAX_GROWTH = 12;
const TRIANGLES = 1_000_000;
const MESHES = 20_000;
const SMALL_MESH = 32;
const VOXELS = 80_000;

type Writer = (meshes: Mesh[]) => string | Uint8Array;
/** Makes the large file, or this share of it. */
type Maker = (share: number) => { content: ReturnType<Writer>; triangles: number };

const WRITERS: Record<string, Writer> = {
  "binary FBX": toBinaryFbx,
  "text FBX": toTextFbx,
  USDC: toCrate,
  USDA: toUsda,
  COLLADA: toCollada,
  AMF: toAmf,
  VRML: toVrml,
  X3D: toX3d,
};

/** Knots in rows of a hundred. */
function knots(write: Writer, meshes: number, triangles: number): ReturnType<Maker> {
  const mesh = knot(triangles);
  const placed = Array.from({ length: meshes }, (_, at) => {
    const offset = [2 * (at % 100), 2 * Math.floor(at / 100), 0];
    return { ...mesh, positions: mesh.positions.map((value, i) => value + offset[i % 3]) };
  });
  return { content: write(placed), triangles: (meshes * mesh.indices.length) / 3 };
}

function voxels(number: number): ReturnType<Maker> {
  return { content: toVox(number), triangles: 12 * number };
}

async function measure(folder: string, make: Maker): Promise<Row> {
  const save = async (share: number) => {
    const { content, triangles } = make(share);
    const path = join(folder, `growth-${share}`);
    await writeFile(path, content);
    return { path, triangles };
  };
  const [warmUp, smallFile, largeFile] = [await save(0.01), await save(0.1), await save(1)];
  const small = await inChild<Requests>("shadeline", [warmUp.path, smallFile.path]);
  const large = await inChild<Requests>("shadeline", [warmUp.path, largeFile.path]);

  const [smallMs, largeMs] = [median(small.times), median(large.times)];
  const ratios = large.times.map((ms, request) => ms / small.times[request]);
  const memoryGrowth = large.peakBytes / small.peakBytes;
  return {
    cells: {
      Time: `${milliseconds(largeMs)} / ${milliseconds(smallMs)} = ${times(largeMs / smallMs)}`,
      Spread: range([Math.min(...ratios), Math.max(...ratios)]),
      Memory: `${mebibytes(large.peakBytes)} / ${mebibytes(small.peakBytes)} = ${times(memoryGrowth)}`,
      Target: `≤ ${MAX_GROWTH}×`,
    },
    misses: failed({
      "triangle counts differ": small.triangles === smallFile.triangles && large.triangles === largeFile.triangles,
      "time grows too fast": largeMs <= MAX_GROWTH * smallMs,
      "memory grows too fast": memoryGrowth <= MAX_GROWTH,
    }),
  };
}

function row(name: string, make: Maker): Case {
  return { name, peer: "a smaller file", run: (folder) => measure(folder, make) };
}

const oneMesh = (format: string, write: Writer): Case =>
  row(`${format}, ${count(TRIANGLES)} triangles`, (share) => knots(write, 1, share * TRIANGLES));
const manyMeshes = (format: string, write: Writer): Case =>
  row(`${format}, ${count(MESHES)} meshes`, (share) => knots(write, share * MESHES, SMALL_MESH));

/** Each reader's time and memory for a file, over those for a tenth of it. */
export const growth: Case[] = [
  ...Object.entries(WRITERS).flatMap(([format, write]) => [oneMesh(format, write), manyMeshes(format, write)]),
  // A 3DS mesh cannot be that large.
  row(`3DS, ${count(TRIANGLES)} triangles`, (share) => knots(to3ds, 20, (share * TRIANGLES) / 20)),
  manyMeshes("3DS", to3ds),
  oneMesh("OFF", toOff),
  row(`VOX, ${count(VOXELS)} voxels`, (share) => voxels(Math.round(share * VOXELS))),
];
