import { readFile, writeFile } from "node:fs/promises";
import { availableParallelism, cpus, machine, type } from "node:os";
import type { Case, Comparison } from "./measure.js";

export type Result = Case & Comparison;

const PAGE = new URL("../docs/performance.md", import.meta.url);
const FIGURES = /(<!-- bench:start -->).*(<!-- bench:end -->)/s;

export function verdict({ oursMs, peerMs, psnr, target }: Result): "met" | "too slow" | "pictures differ" {
  if (psnr < target.psnr) return "pictures differ";
  return peerMs / oursMs >= target.ratio ? "met" : "too slow";
}

const COLUMNS: Record<string, (result: Result) => string> = {
  Case: ({ name }) => name,
  Shadeline: ({ oursMs }) => `${oursMs.toFixed(1)} ms`,
  Peer: ({ peer, peerMs }) => `${peer}, ${peerMs.toFixed(1)} ms`,
  Speed: ({ oursMs, peerMs }) => `${(peerMs / oursMs).toFixed(2)}×`,
  PSNR: ({ psnr }) => `${psnr.toFixed(1)} dB`,
  Target: ({ target }) => `${target.ratio}×, ${target.psnr} dB`,
  Result: verdict,
};

/** Markdown, padded so that it also reads well in a terminal. */
function table(head: string[], rows: string[][]): string {
  const widths = head.map((title, k) => Math.max(title.length, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

export function report(results: Result[]): string {
  const rows = results.map((result) => Object.values(COLUMNS).map((cell) => cell(result)));
  const processor = `${cpus()[0].model.trim()} (${availableParallelism()} cores)`;
  const hardware = `Measured on ${processor}, ${type()} ${machine()}, Node ${process.versions.node}.`;
  return `${table(Object.keys(COLUMNS), rows)}\n\n${hardware}`;
}

/** Replaces the figures in docs/performance.md. */
export async function publish(figures: string): Promise<void> {
  const page = await readFile(PAGE, "utf8");
  if (!FIGURES.test(page)) throw new Error("docs/performance.md has lost its bench:start and bench:end markers.");
  await writeFile(
    PAGE,
    page.replace(FIGURES, (_, start, end) => `${start}\n${figures}\n${end}`),
  );
}
