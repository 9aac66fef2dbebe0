import { claimMemory } from "../scene/memory.js";
import type { Mesh } from "../scene/model.js";

/** What a mesh may hold for each vertex. Directions may have any length, so they are made unit before use. */
const ATTRIBUTES = [
  { key: "positions", size: 3, isDirection: false },
  { key: "normals", size: 3, isDirection: true },
  { key: "colors", size: 4, isDirection: false },
  { key: "uvs", size: 2, isDirection: false },
  { key: "uvs2", size: 2, isDirection: false },
  { key: "tangents", size: 4, isDirection: false },
] as const;

export type Attribute = (typeof ATTRIBUTES)[number];

/** The mesh with copies of `sources` after its own vertices, in new arrays. */
export function copyVertices<T extends Mesh>(mesh: T, sources: Uint32Array): T {
  const copied: Partial<Mesh> = {};
  for (const { key, size } of ATTRIBUTES) {
    const own = mesh[key];
    if (!own) continue;
    claimMemory(own.byteLength + size * sources.byteLength);
    const all = new Float32Array(own.length + size * sources.length);
    all.set(own);
    for (let each = 0, to = own.length; each < sources.length; each++) {
      for (let part = 0; part < size; part++) all[to++] = own[size * sources[each] + part];
    }
    copied[key] = all;
  }
  return { ...mesh, ...copied };
}

/** Whether two vertices are equal in all that the mesh holds for them. */
export function areEqualVertices(mesh: Mesh, a: number, b: number): boolean {
  if (a === b) return true;
  return ATTRIBUTES.every(({ key, size }) => {
    const values = mesh[key];
    return !values || values.subarray(size * a, size * (a + 1)).every((value, at) => value === values[size * b + at]);
  });
}

/** Makes new vertices from a mesh's own, without writing to its arrays. */
export class Vertices {
  /** Those that the mesh has. */
  readonly attributes: Attribute[];
  private readonly added = new Map<Attribute, number[]>();
  private readonly ownCount: number;
  private count: number;

  constructor(private readonly mesh: Mesh) {
    this.attributes = ATTRIBUTES.filter(({ key }) => mesh[key]);
    for (const attribute of this.attributes) this.added.set(attribute, []);
    this.ownCount = this.count = mesh.positions.length / 3;
  }

  read(attribute: Attribute, vertex: number): number[] {
    const isOwn = vertex < this.ownCount;
    const source = (isOwn ? this.mesh[attribute.key] : this.added.get(attribute)) ?? [];
    const start = attribute.size * (isOwn ? vertex : vertex - this.ownCount);
    const value: number[] = [];
    for (let at = 0; at < attribute.size; at++) value.push(source[start + at]);
    if (!attribute.isDirection) return value;
    const length = Math.hypot(...value) || 1;
    return value.map((part) => part / length);
  }

  mix(attribute: Attribute, vertices: number[], weights: number[]): number[] {
    const values = vertices.map((vertex) => this.read(attribute, vertex));
    return values[0].map((_, at) => values.reduce((sum, value, each) => sum + weights[each] * value[at], 0));
  }

  /** Returns the new vertex's index. */
  add(valueFor: (attribute: Attribute) => number[]): number {
    for (const [attribute, values] of this.added) values.push(...valueFor(attribute));
    return this.count++;
  }

  /** The mesh, with the new vertices after its own. */
  finish(): Mesh {
    const mesh = { ...this.mesh };
    if (this.count === this.ownCount) return mesh;
    for (const [{ key, size }, values] of this.added) {
      const all = new Float32Array(size * this.count);
      all.set(this.mesh[key] ?? []);
      all.set(values, size * this.ownCount);
      mesh[key] = all;
    }
    return mesh;
  }
}
