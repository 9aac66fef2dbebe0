/** The quick test that spares clean files the search for twins. */

import { cached } from "../../parsing/cached.js";
import { rowStart } from "../surface/rows.js";
import { bitsOf, hashPosition } from "../weld.js";
import { dotAt, type Faces, FOLD_COSINE, faceNormal, sampleAt, vertexAt } from "./faces.js";

const PROBES = 1024;
const MIN_PROBES_A_MESH = 8;
/** Where all meshes are large, one run of faces in `SCANNED_SHARE` is scanned, but at least `MIN_SCANNED` faces. */
const SCANNED_SHARE = 32;
const MIN_SCANNED = 32_768;
const RUN = 64;
const SLOTS_A_PROBE = 32;

/**
 * Takes a sample of each mesh's faces as probes, and scans the faces for one that lies back to back with a probe
 * along two edges. Every pair of twins has such a face, however the two were triangulated.
 */
export function mayHaveTwins(meshes: Faces[]): boolean {
  const share = Math.max(MIN_PROBES_A_MESH, Math.floor(PROBES / meshes.length));
  const sizes = meshes.map(({ faces }) => Math.min(faces.count, share));
  const probes = new Probes(sizes.reduce((sum, size) => sum + size, 0));
  meshes.forEach((mesh, at) => {
    probes.add(mesh, sizes[at]);
  });
  // A small mesh may be the whole of one side's material, with its twins anywhere in a large one.
  const scansAll = meshes.some(({ faces }) => faces.count <= MIN_SCANNED);
  return meshes.some((mesh) => (scansAll ? probes.scanAll(mesh) : probes.scanSample(mesh)));
}

/** A rough hash, far cheaper than `hashPosition`. It drops the signs, so -0 is 0. */
function roughHash(bits: Int32Array, vertex: number): number {
  return Math.imul((bits[3 * vertex] + 3 * bits[3 * vertex + 1] + 7 * bits[3 * vertex + 2]) << 1, 0x9e3779b1) >>> 16;
}

/** The first face from `face` on that may have an edge of marked vertices. Only triangles are passed over. */
function nextMarked({ corners, faces }: Faces, isMarked: Uint8Array, face: number): number {
  if (faces.starts || faces.width !== 3) return face;
  const end = 3 * faces.count;
  let at = 3 * face;
  if (corners)
    while (at < end && isMarked[corners[at]] + isMarked[corners[at + 1]] + isMarked[corners[at + 2]] < 2) at += 3;
  else while (at < end && isMarked[at] + isMarked[at + 1] + isMarked[at + 2] < 2) at += 3;
  return at / 3;
}

function hashEdge(from: number, to: number): number {
  return (Math.imul(from, 0x9e3779b1) + to) | 0;
}

/** A hash table of the probes' edges, reversed. An edge that collides takes the slot, which only thins the sample. */
class Probes {
  private count = 0;
  private readonly mask: number;
  private readonly keys: Int32Array;
  /** 1 at the rough hash of each probe's vertices. Most faces need no closer look. */
  private readonly marks: Uint8Array;
  private readonly markedVertices = new Map<Float32Array, Uint8Array>();
  /** The probe in each slot, counted from 1. */
  private readonly owners: Int32Array;
  /** The probes' normals, after that of the face being scanned. */
  private readonly normals: Float32Array;
  /** For each probe, the slot of an edge that is known to be folded, plus 1. */
  private readonly folds: Int32Array;

  constructor(size: number) {
    this.mask = 2 ** Math.min(22, Math.ceil(Math.log2(SLOTS_A_PROBE * size + 1))) - 1;
    this.keys = new Int32Array(this.mask + 1);
    this.marks = new Uint8Array(Math.min(2 ** 16, 2 * (this.mask + 1)));
    this.owners = new Int32Array(this.mask + 1);
    this.normals = new Float32Array(3 * (size + 1));
    this.folds = new Int32Array(size + 1);
  }

  add(mesh: Faces, size: number): void {
    const { corners, faces } = mesh;
    const bits = bitsOf(mesh.positions);
    for (let each = 0; each < size; each++) {
      const face = sampleAt(each, size, faces.count);
      if (faceNormal(mesh, face, this.normals, ++this.count) === 0) continue;
      const end = rowStart(faces, face + 1);
      let from = hashPosition(bits, vertexAt(corners, end - 1));
      for (let corner = rowStart(faces, face); corner < end; corner++) {
        const to = hashPosition(bits, vertexAt(corners, corner));
        const key = hashEdge(to, from);
        this.marks[roughHash(bits, vertexAt(corners, corner)) & (this.marks.length - 1)] = 1;
        this.keys[key & this.mask] = key;
        this.owners[key & this.mask] = this.count;
        from = to;
      }
    }
  }

  scanAll(mesh: Faces): boolean {
    const { positions, faces } = mesh;
    const bits = bitsOf(positions);
    const isMarked = cached(this.markedVertices, positions, () => this.markVertices(bits));
    for (let face = nextMarked(mesh, isMarked, 0); face < faces.count; face = nextMarked(mesh, isMarked, face + 1)) {
      if (this.foldsOntoProbe(mesh, bits, face)) return true;
    }
    return false;
  }

  scanSample(mesh: Faces): boolean {
    const { count } = mesh.faces;
    const bits = bitsOf(mesh.positions);
    const runs = Math.ceil(count / RUN);
    const scanned = Math.ceil(Math.max(MIN_SCANNED, count / SCANNED_SHARE) / RUN);
    for (let each = 0; each < scanned; each++) {
      const first = RUN * sampleAt(each, scanned, runs);
      for (let face = first; face < Math.min(first + RUN, count); face++) {
        if (this.foldsOntoProbe(mesh, bits, face)) return true;
      }
    }
    return false;
  }

  private markVertices(bits: Int32Array): Uint8Array {
    const { marks } = this;
    const mask = marks.length - 1;
    const isMarked = new Uint8Array(bits.length / 3);
    for (let vertex = 0; vertex < isMarked.length; vertex++) isMarked[vertex] = marks[roughHash(bits, vertex) & mask];
    return isMarked;
  }

  private foldsOntoProbe(mesh: Faces, bits: Int32Array, face: number): boolean {
    const { corners, faces } = mesh;
    const { keys, mask } = this;
    const end = rowStart(faces, face + 1);
    let from = hashPosition(bits, vertexAt(corners, end - 1));
    for (let corner = rowStart(faces, face); corner < end; corner++) {
      const to = hashPosition(bits, vertexAt(corners, corner));
      const key = hashEdge(from, to);
      if (keys[key & mask] === key && this.isSecondFold(key & mask, mesh, face)) return true;
      from = to;
    }
    return false;
  }

  private isSecondFold(slot: number, mesh: Faces, face: number): boolean {
    const probe = this.owners[slot];
    faceNormal(mesh, face, this.normals);
    if (dotAt(this.normals, 0, this.normals, probe) > FOLD_COSINE) return false;
    this.folds[probe] ||= slot + 1;
    return this.folds[probe] !== slot + 1;
  }
}
