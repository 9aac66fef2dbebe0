import { readFile, writeFile } from "node:fs/promises";
import { availableParallelism, cpus, machine, type } from "node:os";
import { chart } from "./chart.js";
import type { Row } from "./measure.js";

export type Result = Row & { suite: string; name: string; peer: string };

const PAGE = new URL("../docs/benchmarks.md", import.meta.url);
const CHART = new URL("../docs/images/speed.svg", import.meta.url);

export const MIB = 2 ** 20;

export const count = (value: number): string => value.toLocaleString("en-US");
export const mebibytes = (bytes: number): string => `${Math.round(bytes / MIB)} MiB`;
export const milliseconds = (ms: number): string => `${ms.toFixed(1)} ms`;
export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;
export const range = ([low, high]: number[]): string => `${low.toFixed(2)} to ${times(high)}`;
export const decibels = (psnr: number): string => (psnr === Infinity ? "identical" : `${psnr.toFixed(1)} dB`);

/** Markdown, padded so that it also reads well in a terminal. */
function table(head: string[], rows: string[][]): string {
  const widths = head.map((title, k) => Math.max(title.length, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

/** The figures of each suite, by its name. */
export function report(results: Result[]): Map<string, string> {
  const processor = `${cpus()[0].model.trim()} (${availableParallelism()} cores)`;
  const hardware = `Measured on ${processor}, ${type()} ${machine()}, Node ${process.versions.node}.`;
  const figures = (suite: string): string => {
    const rows = results
      .filter((result) => result.suite === suite)
      .map(
        ({ name, cells, misses }): Record<string, string> => ({
          Case: name,
          ...cells,
          Result: misses.join("; ") || (cells.Target ? "met" : ""),
        }),
      );
    const head = Object.keys(rows[0]);
    const lines = rows.map((row) => head.map((column) => row[column] ?? ""));
    return `${table(head, lines)}\n\n${hardware}`;
  };
  return new Map(results.map(({ suite }) => [suite, figures(suite)]));
}

/** Puts each suite's figures between its two markers. */
export function withFigures(page: string, figures: Map<string, string>): string {
  return [...figures].reduce((text, [suite, lines]) => {
    const place = new RegExp(`(<!-- ${suite}:start -->).*(<!-- ${suite}:end -->)`, "s");
    if (!place.test(text)) throw new Error(`docs/benchmarks.md needs the markers ${suite}:start and ${suite}:end.`);
    return text.replace(place, (_, start, end) => `${start}\n${lines}\n${end}`);
  }, page);
}

export async function publish(figures: Map<string, string>): Promise<void> {
  await writeFile(PAGE, withFigures(await readFile(PAGE, "utf8"), figures));
}

export async function publishChart(results: Result[]): Promise<void> {
  const bars = results.flatMap(({ name, peer, speed }) => (speed ? [{ name, peer, speed }] : []));
  await writeFile(CHART, chart(bars));
}
