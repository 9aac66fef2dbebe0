import type { Attribute, Vertices } from "../vertices.js";
import type { Junction } from "./find.js";
import type { Topology } from "./topology.js";

/** Values that differ by less than this count as equal. */
const SAME = 0.01;
/** With no shared corner to judge by, values this near are taken to be one smooth field: 30° for directions. */
const SMOOTH_DIRECTION = 0.52;
const SMOOTH_VALUE = 0.1;

/**
 * Makes the vertices that a side gains. If the polygons across the crack agree with it at its ends, the surface is
 * continuous, and the new vertices take their values. At a crease or a change of colour, the side keeps its own.
 */
export function addJunctionVertices(
  vertices: Vertices,
  topology: Topology,
  side: number,
  junctions: Junction[],
): number[] {
  const ends = [topology.from(side), topology.to(side)];
  const path = [ends[0], ...junctions.map(({ vertex }) => vertex), ends[1]];
  const across = (at: number, step: number): number | undefined => {
    const other = topology.openSide(path[at], path[at + step]);
    return other === undefined ? undefined : topology.endAt(other, path[at]);
  };
  const twins = [across(0, 1), across(path.length - 1, -1)];
  const pairs = twins.flatMap((twin, end) => (twin === undefined ? [] : [[ends[end], twin]]));
  const agreesAtEnds = (attribute: Attribute) =>
    pairs.every(([own, twin]) => distance(vertices.read(attribute, own), vertices.read(attribute, twin)) <= SAME);

  return junctions.map(({ vertex, share }, at) =>
    vertices.add((attribute) => {
      const theirs = vertices.read(attribute, across(at + 1, -1) ?? across(at + 1, 1) ?? vertex);
      if (attribute.key === "positions") return theirs;
      const ours = vertices.mix(attribute, ends, [1 - share, share]);
      // A small step in uvs is many texels, so each side keeps its own mapping.
      if (attribute.key === "uvs" || attribute.key === "uvs2") return ours;
      const smooth = attribute.isDirection ? SMOOTH_DIRECTION : SMOOTH_VALUE;
      const isContinuous = pairs.length > 0 ? agreesAtEnds(attribute) : distance(ours, theirs) <= smooth;
      return isContinuous ? theirs : ours;
    }),
  );
}

function distance(a: number[], b: number[]): number {
  return Math.hypot(...a.map((value, at) => value - b[at]));
}
