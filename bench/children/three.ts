/** Arguments: the format, a file to warm up on, and the file to measure. Prints a list of `Load` as JSON. */

import { readFile } from "node:fs/promises";

export interface Load {
  ms: number;
  triangles: number;
}

/** What is used of three.js's geometries, meshes and groups. */
interface Loaded {
  index?: { count: number } | null;
  attributes?: { position: { count: number } };
  geometry?: Loaded;
  children?: Loaded[];
}

function trianglesIn({ index, attributes, geometry, children = [] }: Loaded): number {
  if (attributes) return (index ?? attributes.position).count / 3;
  return (geometry ? [geometry] : children).reduce((sum, child) => sum + trianglesIn(child), 0);
}

const LOADS = 3;
/** A loader slower than this is timed once. */
const SLOW_MS = 5000;

const [format, warmUp, path] = process.argv.slice(2);
const loaders = await import(`three/addons/loaders/${format}Loader.js`);
const Loader = loaders[`${format}Loader`];

async function load(file: string): Promise<Load> {
  const { buffer } = new Uint8Array(await readFile(file));
  const start = performance.now();
  const loaded = new Loader().parse(format === "OBJ" ? new TextDecoder().decode(buffer) : buffer);
  return { ms: performance.now() - start, triangles: trianglesIn(loaded) };
}

await load(warmUp);
const loads = [await load(path)];
while (loads.length < LOADS && loads[0].ms < SLOW_MS) loads.push(await load(path));
console.log(JSON.stringify(loads));
