/** Arguments: a file to warm up on, and the file to measure. Prints `Requests` as JSON. */

import { readFile } from "node:fs/promises";
import { readModel } from "../../server/formats/index.js";
import { elementCount } from "../../server/formats/problems.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { request } from "../shadeline.js";

export interface Requests {
  /** Of each request's `parse` stage. */
  times: number[];
  /** Of the first request, above the idle process. */
  peakBytes: number;
  triangles: number;
}

const REQUESTS = 3;

/** Not `maxRSS`, which starts from the size of the parent process. */
async function peakResidentBytes(): Promise<number> {
  const status = await readFile("/proc/self/status", "utf8");
  return Number(/VmHWM:\s*(\d+) kB/.exec(status)?.[1]) * 1024;
}

const parseMs = async (path: string): Promise<number> => (await request(await readFile(path), {})).timing.parse;

const [warmUp, path] = process.argv.slice(2);
await parseMs(warmUp);
const idleBytes = process.memoryUsage.rss();
const times = [await parseMs(path)];
const peakBytes = (await peakResidentBytes()) - idleBytes;
while (times.length < REQUESTS) times.push(await parseMs(path));

const { parts } = await readModel("knot", new Map([["knot", await readFile(path)]]), DEFAULT_LIMITS);
const triangles = parts.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
console.log(JSON.stringify({ times, peakBytes, triangles } satisfies Requests));
