import { type Case, failed, median, type Row } from "../measure.js";
import { residentBytes } from "../memory.js";
import { MIB, mebibytes, milliseconds, range, times } from "../report.js";
import { flutedCylinder } from "../scenes/gcode.js";
import { withServer } from "../server.js";

const MAX_GROWTH = 13;
const MAX_BYTES = 1536 * MIB;
const REQUESTS = 3;

function costOf(moves: number, isOpen: boolean): Promise<{ durations: number[]; peakBytes: number }> {
  const gcode = flutedCylinder(moves, isOpen);
  return withServer(1, async (server) => {
    const durations = [(await server.render(gcode)).ms];
    const peakBytes = await residentBytes(server.pid, "VmHWM");
    while (durations.length < REQUESTS) durations.push((await server.render(gcode)).ms);
    return { durations, peakBytes };
  });
}

async function manyMoves(isOpen: boolean): Promise<Row> {
  const small = await costOf(500_000, isOpen);
  const large = await costOf(5_000_000, isOpen);
  const [smallMs, largeMs] = [median(small.durations), median(large.durations)];
  const ratios = large.durations.map((ms, request) => ms / small.durations[request]);
  const cells = {
    Time: `${milliseconds(largeMs)} / ${milliseconds(smallMs)} = ${times(largeMs / smallMs)}`,
    Spread: range([Math.min(...ratios), Math.max(...ratios)]),
    Memory: mebibytes(large.peakBytes),
    Target: `≤ ${MAX_GROWTH}×, < ${mebibytes(MAX_BYTES)}`,
  };
  const checks = { "too slow": largeMs <= MAX_GROWTH * smallMs, "too much memory": large.peakBytes < MAX_BYTES };
  return { cells, misses: failed(checks) };
}

/** The time and memory of a long print, most of which is infill. */
export const gcode: Case[] = [
  { name: "5,000,000 over 500,000 moves, closed", peer: "a smaller print", run: () => manyMoves(false) },
  { name: "5,000,000 over 500,000 moves, no top", peer: "a smaller print", run: () => manyMoves(true) },
];
