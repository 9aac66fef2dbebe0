// The loops of the quick test for reversed twins. See `server/mesh/repair/probe.ts`.

import { dotAt, Faces, firstCorner, sampleAt, storeNormal, vertexAt } from "./faces";

/** A hash table of the probes' edges, reversed. An edge that collides takes the slot, which only thins the sample. */
@unmanaged
class Probes {
  mask: u32;
  keys: usize;
  /** The probe in each slot, counted from 1. */
  owners: usize;
  /** The probes' normals, after that of the face being scanned. */
  normals: usize;
  /** For each probe, the slot of an edge that is known to be folded, plus 1. */
  folds: usize;
  count: u32;
}

/** @inline */
function mix(hash: u32, bits: u32): u32 {
  // -0 is 0, with other bits.
  const input = hash ^ select<u32>(0, bits, bits << 1 === 0);
  const product = (input ^ (input >> 16)) * 0x85ebca6b;
  return product ^ (product >> 13);
}

export function hashPositions(positions: usize, count: u32, hashes: usize): void {
  for (let vertex: u32 = 0; vertex < count; vertex++) {
    const at = positions + 12 * vertex;
    store<u32>(hashes + 4 * vertex, mix(mix(mix(0, load<u32>(at)), load<u32>(at, 4)), load<u32>(at, 8)));
  }
}

/** @inline */
function hashAt(faces: Faces, hashes: usize, corner: u32): u32 {
  return load<u32>(hashes + 4 * vertexAt(faces, corner));
}

/** @inline */
function hashEdge(from: u32, to: u32): u32 {
  return from * 0x9e3779b1 + to;
}

/** Adds a sample of `size` faces. */
export function addProbes(probes: Probes, faces: Faces, hashes: usize, size: u32): void {
  for (let each: u32 = 0; each < size; each++) {
    const face = sampleAt(each, size, faces.count);
    const probe = ++probes.count;
    if (!storeNormal(faces, face, probes.normals + 12 * probe)) continue;
    const end = firstCorner(faces, face + 1);
    let from = hashAt(faces, hashes, end - 1);
    for (let corner = firstCorner(faces, face); corner < end; corner++) {
      const to = hashAt(faces, hashes, corner);
      const key = hashEdge(to, from);
      store<u32>(probes.keys + 4 * (key & probes.mask), key);
      store<u32>(probes.owners + 4 * (key & probes.mask), probe);
      from = to;
    }
  }
}

/**
 * Whether a face from `first` up to `last` makes the second fold of some probe: an edge that they share, where their
 * cosine is at most `foldCosine`.
 */
export function foldsOntoProbe(
  probes: Probes,
  faces: Faces,
  hashes: usize,
  first: u32,
  last: u32,
  foldCosine: f64,
): bool {
  const keys = probes.keys;
  const mask = probes.mask;
  let corner = firstCorner(faces, first);
  for (let face = first; face < last; face++) {
    const end = firstCorner(faces, face + 1);
    if (corner === end) continue;
    let hasNormal = false;
    for (let from = hashAt(faces, hashes, end - 1); corner < end; corner++) {
      const to = hashAt(faces, hashes, corner);
      const key = hashEdge(from, to);
      from = to;
      if (load<u32>(keys + 4 * (key & mask)) !== key) continue;
      if (!hasNormal) storeNormal(faces, face, probes.normals);
      hasNormal = true;
      if (isSecondFold(probes, key & mask, foldCosine)) return true;
    }
  }
  return false;
}

/** @inline */
function isSecondFold(probes: Probes, slot: u32, foldCosine: f64): bool {
  const probe = load<u32>(probes.owners + 4 * slot);
  if (dotAt(probes.normals, 0, probes.normals, probe) > foldCosine) return false;
  const fold = probes.folds + 4 * probe;
  if (load<u32>(fold) === 0) store<u32>(fold, slot + 1);
  return load<u32>(fold) !== slot + 1;
}
