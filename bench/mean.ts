import { type Case, type Comparison, failed, type Row } from "./measure.js";
import { milliseconds, range, times } from "./report.js";

/** One file's times, with whatever else its row shows and checks. */
export type Measurement = Comparison & Pick<Row, "cells" | "misses">;

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** A row for each file, and then one for the geometric mean of their speeds, which must reach `target`. */
export function withMean(
  peer: string,
  files: string[],
  target: number,
  measure: (file: string, folder: string) => Promise<Measurement>,
): Case[] {
  const measured = new Map<string, Measurement>();
  const measureOnce = async (file: string, folder: string): Promise<Measurement> => {
    const result = measured.get(file) ?? (await measure(file, folder));
    measured.set(file, result);
    return result;
  };
  const fileRow = async (file: string, folder: string): Promise<Row> => {
    const { oursMs, peerMs, spread, cells, misses } = await measureOnce(file, folder);
    const own = { Shadeline: milliseconds(oursMs), Peer: milliseconds(peerMs), Speed: times(peerMs / oursMs) };
    return { cells: { ...own, Spread: range(spread), ...cells, Target: "" }, misses };
  };
  const meanRow = async (folder: string): Promise<Row> => {
    const speeds: number[] = [];
    for (const file of files) {
      const { oursMs, peerMs } = await measureOnce(file, folder);
      speeds.push(peerMs / oursMs);
    }
    const speed = geometricMean(speeds);
    const spread = range([Math.min(...speeds), Math.max(...speeds)]);
    const cells = { Speed: times(speed), Spread: spread, Target: `${target}×` };
    return { cells, speed, misses: failed({ "too slow": speed >= target }) };
  };
  return [
    ...files.map((file) => ({ name: file, peer, run: (folder: string) => fileRow(file, folder) })),
    { name: "real files, geometric mean", peer, run: meanRow },
  ];
}
