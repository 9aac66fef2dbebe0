import { execFile } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Requests } from "../children/shadeline.js";
import type { Load } from "../children/three.js";
import { type Case, failed, median, type Row } from "../measure.js";
import { MIB, mebibytes, milliseconds, times } from "../report.js";
import { WRITERS } from "../scenes/formats.js";
import { knot } from "../scenes/knot.js";

const LEAST_SPEED = 2;
const MOST_GROWTH = 12;

/** The DOM that three.js builds for the 3MF may outgrow Node's default heap. */
const LARGE_HEAP = "--max-old-space-size=8192";

/** A loader that is still going after this long is stopped, and its time is given as "over" it. */
const PEER_PATIENCE_MS = 30_000;
/** For starting the process and loading the small file first. */
const PEER_START_MS = 5_000;

async function inChild<Report>(name: string, args: string[], flags: string[] = [], timeout = 0): Promise<Report> {
  const script = fileURLToPath(new URL(`../children/${name}.ts`, import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, "--import", "tsx", script, ...args], {
    timeout,
  });
  return JSON.parse(stdout);
}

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
  const peer = await inChild<Load[]>(
    "three",
    [format, warmUp.path, large.path],
    [LARGE_HEAP],
    PEER_PATIENCE_MS + PEER_START_MS,
  ).catch((error) => {
    if (!error.killed) throw error;
    return undefined;
  });
  const peerMs = peer ? median(peer.map(({ ms }) => ms)) : PEER_PATIENCE_MS;
  const over = peer ? "" : "over ";

  const speed = peerMs / median(ours.times);
  const firstSpeed = (peer?.[0].ms ?? PEER_PATIENCE_MS) / ours.times[0];
  const growth = median(ours.times) / median(oursSmall.times);
  const allowedBytes = 3 * large.unpackedSize + 150 * MIB;
  const checks = {
    "triangle counts differ": ours.triangles === large.triangles && (!peer || peer[0].triangles === large.triangles),
    "too slow": speed >= LEAST_SPEED,
    "grows too fast": growth <= MOST_GROWTH,
    "too much memory": ours.peakBytes <= allowedBytes,
  };
  return {
    cells: {
      Unpacked: mebibytes(large.unpackedSize),
      Shadeline: milliseconds(median(ours.times)),
      "three.js": over + milliseconds(peerMs),
      Speed: over + times(speed),
      "First time": over + times(firstSpeed),
      Growth: times(growth),
      Memory: mebibytes(ours.peakBytes),
      Target: `≥ ${LEAST_SPEED}×, ≤ ${MOST_GROWTH}×, ≤ ${mebibytes(allowedBytes)}`,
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
