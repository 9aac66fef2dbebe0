// The readers' hot loops: a small module apart from the core, which `server/parsing/kernels.ts` hosts.
// The host lays out all memory from `heapBase` on, and no function keeps anything between calls.

export { gatherWords } from "./columns";
export { exponentiate } from "./exponential";
export { sampleAt } from "./faces";
export { compareNormals } from "./normals";
export { addProbes, foldsOntoProbe, hashPositions } from "./probes";
export { highestIndex, widenBox } from "./ranges";
export { scanRows } from "./rows";

export function heapBase(): usize {
  return __heap_base;
}
