import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { inChild } from "../child.js";
import type { Requests } from "../children/shadeline.js";
import type { Load } from "../children/three.js";
import { type Case, failed, median, type Row } from "../measure.js";
import { MIB, mebibytes, milliseconds, times } from "../report.js";
import { WRITERS } from "../scenes/formats.js";
import { knot } from "../scenes/knot.js";

const MIN_SPEED = 2;
const MAX_GROWTH = 12;

async function saveKnot(folder: string, format: string, size: number) {
  const mesh = knot(size);
  const { bytes, unpackedSize } = WRITERS[format](mesh);
  const path = join(folder, `knot-${size}.${format}`);
  await writeFile(path, bytes);
  return { path, unpackedSize, triangles: mesh.indices.length / 3 };
}

async function measure(folder: string, format: string): Promise<Row> {
  const warmUp = await saveKnot(folder, format, 6_400);
  const small = await saveKnot(folder, format, 100_000);
  const large = await saveKnot(folder, format, 1_000_000);
  const oursSmall = await inChild<Requests>("shadeline", [warmUp.path, small.path]);
  const ours = await inChild<Requests>("shadeline", [warmUp.path, large.path]);
  // three.js's 3MF loader needs a browser's DOMParser. Under Node, the time would be that of a substitute.
  const peer = format === "3MF" ? undefined : await inChild<Load[]>("three", [format, warmUp.path, large.path]);
  const peerMs = peer ? median(peer.map(({ ms }) => ms)) : 0;

  const speed = peerMs / median(ours.times);
  const growth = median(ours.times) / median(oursSmall.times);
  const allowedBytes = 3 * large.unpackedSize + 150 * MIB;
  const checks = {
    "triangle counts differ": ours.triangles === large.triangles && (!peer || peer[0].triangles === large.triangles),
    "too slow": !peer || speed >= MIN_SPEED,
    "grows too fast": growth <= MAX_GROWTH,
    "too much memory": ours.peakBytes <= allowedBytes,
  };
  return {
    cells: {
      Unpacked: mebibytes(large.unpackedSize),
      Shadeline: milliseconds(median(ours.times)),
      "three.js": peer ? milliseconds(peerMs) : "",
      Speed: peer ? times(speed) : "",
      "First time": peer ? times(peer[0].ms / ours.times[0]) : "",
      Growth: times(growth),
      Memory: mebibytes(ours.peakBytes),
      Target: `${peer ? `≥ ${MIN_SPEED}×, ` : ""}≤ ${MAX_GROWTH}×, ≤ ${mebibytes(allowedBytes)}`,
    },
    misses: failed(checks),
  };
}

/** The `parse` stage against three.js's loader, with its growth and a whole request's memory. */
export const parse: Case[] = Object.keys(WRITERS).map((format) => ({
  name: format,
  peer: "three.js",
  run: (folder) => measure(folder, format),
}));
