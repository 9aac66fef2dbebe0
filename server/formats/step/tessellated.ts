/** The triangles that an AP242 file holds in place of exact surfaces. */

import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { unreadable } from "../../parsing/problems.js";
import type { Body, Source } from "./assembly.js";
import { entities, list, real, type Value } from "./exchange-file.js";
import type { Face } from "./faces.js";
import { triple } from "./placement.js";

export class TessellatedReader {
  /** Faces often share one list. */
  private readonly coordinates = new Map<Source, Map<Value, Value[]>>();

  constructor(private readonly budget: Budget) {}

  /** In the body's own unit. */
  read({ source, item }: Body): Face[] {
    const { file, styles } = source;
    const items = file.is(item, /TRIANGULATED/) ? [item] : entities(file.fields(item)[1]);
    return items
      .filter((face) => file.is(face, /TRIANGULATED/))
      .map((face) => ({ ...this.face(source, face), color: face === item ? undefined : styles.colors.get(face) }));
  }

  private face(source: Source, entity: string): Face {
    const { file } = source;
    const fields = file.fields(entity);
    const lists = cached(this.coordinates, source, () => new Map<Value, Value[]>());
    const points = cached(lists, fields[1], () => list(file.fields(fields[1])[2]));
    const normals = list(fields[3]);
    // A face has a link to its exact surface, which a surface set lacks.
    const [pnindex, first, fans] = fields.slice(file.is(entity, /_FACE$/) ? 5 : 4).map(list);
    const corners = file.is(entity, /^COMPLEX/) ? unroll(first, fans) : (first ?? []).flatMap(triple);
    this.budget.spend(corners.length * Float64Array.BYTES_PER_ELEMENT);

    const face: Face = { positions: [], indices: [], normals: normals.length > 0 ? [] : undefined };
    const vertices = new Map<number, number>();
    const addVertex = (index: number): number => {
      const point = points[(pnindex.length > 0 ? real(pnindex[index - 1]) : index) - 1];
      if (!point) throw unreadable(`The STEP entity ${entity} uses point ${index}, which its list does not have.`);
      face.positions.push(...triple(point));
      face.normals?.push(...triple(normals[normals.length === 1 ? 0 : index - 1]));
      return vertices.size;
    };
    for (const index of corners) face.indices.push(cached(vertices, index, () => addVertex(index)));
    return face;
  }
}

function unroll(strips: Value[] = [], fans: Value[] = []): number[] {
  const corners: number[] = [];
  const add = (...triangle: Value[]): void => {
    // Strips are joined by repeating a vertex.
    if (new Set(triangle).size === 3) corners.push(...triple(triangle));
  };
  for (const strip of strips.map(list)) {
    for (let at = 2; at < strip.length; at++) add(strip[at - 2 + (at % 2)], strip[at - 1 - (at % 2)], strip[at]);
  }
  for (const fan of fans.map(list)) for (let at = 2; at < fan.length; at++) add(fan[0], fan[at - 1], fan[at]);
  return corners;
}
