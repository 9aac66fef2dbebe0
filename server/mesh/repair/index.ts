/** Repairs faces and normals that disagree, in what any reader returns. A scene's own meshes do not come here. */

import { cached } from "../../parsing/cached.js";
import type { Matrix, Mesh, Part } from "../../scene/model.js";
import { trianglesOf } from "./faces.js";
import { alignNormals, type NormalSample, type Shaded, sampleNormals } from "./normals.js";
import { mayHaveTwins } from "./probe.js";
import { splitTwins } from "./split.js";

/**
 * Reversed twins (faces stored once for each side; see twins.ts) get meshes whose back faces are culled, and normals
 * are made to agree with the winding. No triangle is added or lost. Single-sided parts stay as they are, since their
 * winding is deliberate.
 */
export function repairFaces(parts: Part[]): Part[] {
  const repairs = new Repairs();
  const result: Part[] = [];
  for (const group of groupByMatrix(parts)) {
    const twoSided = group.filter(({ mesh, material }) => !mesh.kind && material.side === "double");
    const repaired = repairs.of(twoSided.map((part) => part.mesh));
    let next = 0;
    for (const part of group) {
      if (part !== twoSided[next]) result.push(part);
      else for (const mesh of repaired[next++]) result.push(mesh === part.mesh ? part : { ...part, mesh });
    }
  }
  return result;
}

/** Twins are looked for among parts that follow each other and have one matrix, as the materials of an object do. */
function* groupByMatrix(parts: Part[]): Generator<Part[]> {
  const areEqual = (a: Matrix, b: Matrix): boolean => a === b || a.every((value, at) => value === b[at]);
  for (let start = 0, end = 1; start < parts.length; start = end++) {
    while (end < parts.length && areEqual(parts[start].matrix, parts[end].matrix)) end++;
    yield parts.slice(start, end);
  }
}

/** Instances share their repairs, as they share their meshes. Meshes that share their arrays are tested once. */
class Repairs {
  private readonly ids = new Map<object | undefined, number>();
  private readonly groups = new Map<string, Mesh[][]>();
  private readonly aligned = new Map<Mesh, Mesh>();
  private readonly probed = new Map<string, boolean>();
  private readonly samples = new Map<string, NormalSample>();

  /** What to draw in place of each mesh. */
  of(meshes: Mesh[]): Mesh[][] {
    if (meshes.length === 0) return [];
    return cached(this.groups, this.keyOf(meshes), () => {
      const distinct = [...new Set(meshes)];
      const shape = this.keyOf(distinct.flatMap(({ positions, indices }) => [positions, indices]));
      const split = cached(this.probed, shape, () => mayHaveTwins(distinct.map(trianglesOf)))
        ? splitTwins(distinct)
        : [];
      const pieces = new Map(split.map((each, at) => [distinct[at], each]));
      return meshes.map((mesh) => (pieces.get(mesh) ?? [mesh]).map((piece) => this.align(piece)));
    });
  }

  private align(mesh: Mesh): Mesh {
    if (!mesh.normals) return mesh;
    return cached(this.aligned, mesh, () => {
      const key = this.keyOf([mesh.positions, mesh.indices, mesh.normals]);
      const sample = cached(this.samples, key, () => sampleNormals(mesh as Shaded));
      return alignNormals(mesh as Shaded, sample);
    });
  }

  private keyOf(objects: (object | undefined)[]): string {
    return objects.map((object) => cached(this.ids, object, () => this.ids.size)).join();
  }
}
