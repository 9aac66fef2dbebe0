/** Arguments: a file to warm up on, and the file to measure. Prints `Requests` as JSON. */

import { readFile } from "node:fs/promises";
import { readModel } from "../../server/formats/index.js";
import { elementCount } from "../../server/formats/problems.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { residentBytes } from "../memory.js";
import { request } from "../shadeline.js";

export interface Requests {
  /** Of each request's `parse` stage. */
  times: number[];
  /** Of the first request, above the idle process. */
  peakBytes: number;
  triangles: number;
}

const REQUESTS = 3;

const parseMs = async (path: string): Promise<number> => (await request(await readFile(path), {})).timing.parse;

const [warmUp, path] = process.argv.slice(2);
await parseMs(warmUp);
const idleBytes = process.memoryUsage.rss();
const times = [await parseMs(path)];
const peakBytes = (await residentBytes(process.pid, "VmHWM")) - idleBytes;
while (times.length < REQUESTS) times.push(await parseMs(path));

const { parts } = await readModel("knot", new Map([["knot", await readFile(path)]]), DEFAULT_LIMITS);
const triangles = parts.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
console.log(JSON.stringify({ times, peakBytes, triangles } satisfies Requests));
