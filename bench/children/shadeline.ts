/** Arguments: a file to warm up on, and the file to measure. Prints `Requests` as JSON. */

import { readFile } from "node:fs/promises";
import { readModel } from "../../server/formats/index.js";
import { elementCount } from "../../server/mesh/counts.js";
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

const PAGE_BYTES = 4096;

async function parseMs(path: string): Promise<number> {
  const bytes = await readFile(path);
  // In a virtual machine the first touch of each page can be slow. The peer's input is touched before it is timed too.
  for (let at = 0; at < bytes.length; at += PAGE_BYTES) bytes[at] |= 0;
  return (await request(bytes, {})).timing.parse;
}

const [warmUp, path] = process.argv.slice(2);
await parseMs(warmUp);
const idleBytes = process.memoryUsage.rss();
const times = [await parseMs(path)];
const peakBytes = (await residentBytes(process.pid, "VmHWM")) - idleBytes;
while (times.length < REQUESTS) times.push(await parseMs(path));

const { parts } = await readModel("knot", new Map([["knot", await readFile(path)]]), DEFAULT_LIMITS);
const triangles = parts.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
console.log(JSON.stringify({ times, peakBytes, triangles } satisfies Requests));
