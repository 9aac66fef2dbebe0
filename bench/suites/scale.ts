import { TOUCHED_BYTES } from "../../server/pool/warm-up.js";
import { type Case, failed, median, type Row } from "../measure.js";
import { residentBytes } from "../memory.js";
import { MIB, mebibytes, milliseconds, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { withServer } from "../server.js";

const MAX_GROWTH = 12;
const MAX_PICTURE_BYTES = 1536 * MIB;

interface Cost {
  ms: number;
  firstMs: number;
  /** The server's resident size before the first request, and at its peak during it. */
  idleBytes: number;
  peakBytes: number;
}

async function costOf(triangles: number, requests: number, query?: string): Promise<Cost> {
  const glb = await toGlb(knot(triangles));
  return withServer(1, async (server) => {
    const idleBytes = await residentBytes(server.pid, "VmRSS");
    const durations = [(await server.render(glb, query)).ms];
    const peakBytes = await residentBytes(server.pid, "VmHWM");
    while (durations.length < requests) durations.push((await server.render(glb, query)).ms);
    return { ms: median(durations), firstMs: durations[0], idleBytes, peakBytes };
  });
}

async function manyTriangles(): Promise<Row> {
  // An idle worker has already touched some memory. Both meshes use it, so it counts towards both peaks.
  const added = ({ peakBytes, idleBytes }: Cost): number => peakBytes - idleBytes + TOUCHED_BYTES;
  const small = await costOf(1_000_000, 5);
  const large = await costOf(10_000_000, 5);
  const [time, memory] = [large.ms / small.ms, added(large) / added(small)];
  const cells = {
    Time: `${milliseconds(large.ms)} / ${milliseconds(small.ms)} = ${times(time)}`,
    "First time": times(large.firstMs / small.firstMs),
    Memory: `${mebibytes(added(large))} / ${mebibytes(added(small))} = ${times(memory)}`,
    Target: `≤ ${MAX_GROWTH}× each`,
  };
  return { cells, misses: failed({ "too slow": time <= MAX_GROWTH, "too much memory": memory <= MAX_GROWTH }) };
}

async function manyPixels(): Promise<Row> {
  const { ms, peakBytes } = await costOf(70_000, 1, "width=8192&samples=16");
  return {
    cells: { Time: milliseconds(ms), Memory: mebibytes(peakBytes), Target: `< ${mebibytes(MAX_PICTURE_BYTES)}` },
    misses: failed({ "too much memory": peakBytes < MAX_PICTURE_BYTES }),
  };
}

/** The time and memory of a server at the large end of what it takes. */
export const scale: Case[] = [
  { name: "10,000,000 over 1,000,000 triangles", peer: "a smaller mesh", run: manyTriangles },
  { name: "8192², 16 samples", peer: "a fixed limit", run: manyPixels },
];
