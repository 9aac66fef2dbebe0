import { claimMemory } from "../../scene/memory.js";
import { type Rows, rowStart } from "../surface/rows.js";
import { Welder } from "../weld.js";
import { dotAt, type Faces, FOLD_COSINE, faceNormal, vertexAt } from "./faces.js";

export const NO_EDGE = -1;
/** Keeps the search linear where thousands of faces share an edge. */
const MAX_CANDIDATES = 64;
/** An estimate of the memory for these tables, and for the copies of the indices that a repair makes. */
const BYTES_A_CORNER = 48;

/** Half-edges, each numbered as the corner that it starts at, and joined by position to those that run the other way. */
export class HalfEdges {
  readonly faces: Rows;
  /** For each corner, the first vertex with its position. */
  readonly welded: Uint32Array;
  /** For each half-edge, the one whose face lies most nearly back to back with its own, if any does. */
  readonly folds: Int32Array;
  /** For each half-edge, the one whose face most nearly goes on from its own, of those that do not fold back. */
  readonly neighbours: Int32Array;
  private readonly normals: Float32Array;
  /** Only where faces differ in their number of corners. */
  private readonly owners?: Uint32Array;

  constructor(mesh: Faces) {
    const { faces } = mesh;
    const count = rowStart(faces, faces.count);
    claimMemory(BYTES_A_CORNER * count + 2 * mesh.positions.byteLength);
    this.faces = faces;
    this.welded = weldCorners(mesh, count);
    this.folds = new Int32Array(count).fill(NO_EDGE);
    this.neighbours = new Int32Array(count).fill(NO_EDGE);
    this.normals = new Float32Array(3 * faces.count);
    this.owners = faces.starts && new Uint32Array(count);
    for (let face = 0; face < faces.count; face++) {
      faceNormal(mesh, face, this.normals, face);
      this.owners?.fill(face, rowStart(faces, face), rowStart(faces, face + 1));
    }
    this.join(count);
  }

  faceOf(edge: number): number {
    return this.owners ? this.owners[edge] : (edge / this.faces.width) | 0;
  }

  /** The cosine of the angle between two faces' normals. */
  cosine(face: number, other: number): number {
    return dotAt(this.normals, face, this.normals, other);
  }

  hasArea(face: number): boolean {
    return this.cosine(face, face) > 0;
  }

  private endOf(edge: number, face: number): number {
    return this.welded[edge + 1 < rowStart(this.faces, face + 1) ? edge + 1 : rowStart(this.faces, face)];
  }

  private join(count: number): void {
    const { faces, welded } = this;
    const heads = new Int32Array(2 ** Math.ceil(Math.log2(count + 1))).fill(NO_EDGE);
    const chain = new Int32Array(count);
    // A linear hash keeps nearby vertices in nearby slots, which spares the cache.
    const slotOf = (from: number, to: number): number => (11 * from + to) & (heads.length - 1);
    for (let face = 0; face < faces.count; face++) {
      if (!this.hasArea(face)) continue;
      for (let edge = rowStart(faces, face), end = rowStart(faces, face + 1); edge < end; edge++) {
        const slot = slotOf(welded[edge], this.endOf(edge, face));
        chain[edge] = heads[slot];
        heads[slot] = edge;
      }
    }
    for (let edge = 0; edge < count; edge++) {
      const face = this.faceOf(edge);
      if (this.hasArea(face)) this.choose(edge, face, heads[slotOf(this.endOf(edge, face), welded[edge])], chain);
    }
  }

  private choose(edge: number, face: number, first: number, chain: Int32Array): void {
    const to = this.endOf(edge, face);
    let lowest = FOLD_COSINE;
    let highest = FOLD_COSINE;
    for (let other = first, left = MAX_CANDIDATES; other !== NO_EDGE && left > 0; other = chain[other], left--) {
      if (this.welded[other] !== to) continue;
      const otherFace = this.faceOf(other);
      if (this.endOf(other, otherFace) !== this.welded[edge]) continue;
      const cosine = this.cosine(face, otherFace);
      if (cosine < lowest) {
        lowest = cosine;
        this.folds[edge] = other;
      } else if (cosine > highest) {
        highest = cosine;
        this.neighbours[edge] = other;
      }
    }
  }
}

function weldCorners({ positions, corners }: Faces, count: number): Uint32Array {
  const vertexCount = positions.length / 3;
  const welder = new Welder(positions, Math.min(count, vertexCount));
  const known = new Int32Array(vertexCount).fill(-1);
  const welded = new Uint32Array(count);
  for (let corner = 0; corner < count; corner++) {
    const vertex = vertexAt(corners, corner);
    if (known[vertex] < 0) known[vertex] = welder.weld(vertex);
    welded[corner] = known[vertex];
  }
  return welded;
}
