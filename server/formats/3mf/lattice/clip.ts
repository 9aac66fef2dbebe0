/** Clips a lattice to a mesh. Only the beams near the mesh's surface go through a boolean. */

import { cornersOf, normalOf } from "../../../mesh/boolean/fragments.js";
import { type Booleans, type Fragments, NOT_CLOSED, type Shell, type Solid } from "../../../mesh/boolean/index.js";
import { BooleanFailure, type Work } from "../../../mesh/boolean/work.js";
import { IndexList } from "../../../mesh/index-list.js";
import { PointList } from "../../../parsing/point-list.js";
import { IDENTITY } from "../../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../../scene/model.js";
import { dot, normalize, subtract } from "../../../scene/vector.js";
import type { Beam } from "./data.js";
import type { Shapes } from "./shapes.js";
import type { Piece } from "./writer.js";

interface Box {
  min: Vec3;
  max: Vec3;
}

interface BoxedBeam extends Box {
  beam: Beam;
}

interface Face extends Box {
  normal: Vec3;
  offset: number;
}

export interface Clipping {
  shell: Shell;
  /** Into the lattice's space. */
  matrix: Matrix;
  keepsInside: boolean;
}

/** Gives the beams that are kept whole, and what is left of those that are cut. */
export function clipBeams(
  beams: Beam[],
  shapes: Shapes,
  { shell, matrix, keepsInside }: Clipping,
  booleans: Booleans,
): { whole: Beam[]; cut: Piece[] } {
  const solid = booleans.solid(shell, matrix, 0);
  if (!solid) throw new BooleanFailure(NOT_CLOSED);
  const surface = booleans.fragments(solid);
  const faces = Array.from(surface.faces, (_, face): Face => {
    const corners = cornersOf(surface, face);
    const normal = normalOf(corners);
    return { ...boxOf(corners, [0, 0, 0]), normal, offset: dot(normal, corners[0]) };
  });
  const whole: Beam[] = [];
  const crossing: BoxedBeam[] = [];
  const sort = (group: BoxedBeam[], candidates: Face[]): void => {
    const box = group.reduce<Box>(joinBoxes, group[0]);
    booleans.work.compare(candidates.length / 10);
    const near = candidates.filter((face) => touches(face, box));
    if (near.length === 0) {
      if (contains(solid, box.min) === keepsInside) for (const { beam } of group) whole.push(beam);
    } else if (group.length === 1) crossing.push(group[0]);
    else for (const half of halves(group, box)) sort(half, near);
  };
  const boxed = beams.map((beam) => ({ beam, ...boxOf(shapes.ends(beam), [beam.r1, beam.r2]) }));
  if (boxed.length > 0) sort(boxed, faces);

  const firstFace = shell.indices.length / 3;
  const cut = disjointGroups(crossing, booleans.work).flatMap((group) => {
    const { shell: joined, owners } = join(group, shapes);
    const uncut = booleans.solid(joined, IDENTITY, firstFace);
    if (!uncut) throw new BooleanFailure("its beams are too thin for their distance from the origin");
    const result = booleans.apply(keepsInside ? "intersection" : "difference", [uncut, solid]);
    const fragments = booleans.fragments(result);
    booleans.free([uncut, result]);
    return trianglesByBeam(fragments, owners, firstFace, group.length).map((triangles, at) =>
      cutPiece(group[at], shapes.ends(group[at]), fragments, triangles, firstFace),
    );
  });
  return { whole, cut: cut.filter((piece) => piece.vertexCount > 0) };
}

function boxOf(centres: Vec3[], radii: number[]): Box {
  const extreme = (pick: typeof Math.min, sign: number) =>
    [0, 1, 2].map((axis) => pick(...centres.map((centre, at) => centre[axis] + sign * radii[at]))) as Vec3;
  return { min: extreme(Math.min, -1), max: extreme(Math.max, 1) };
}

function joinBoxes(a: Box, b: Box): Box {
  return {
    min: [Math.min(a.min[0], b.min[0]), Math.min(a.min[1], b.min[1]), Math.min(a.min[2], b.min[2])],
    max: [Math.max(a.max[0], b.max[0]), Math.max(a.max[1], b.max[1]), Math.max(a.max[2], b.max[2])],
  };
}

function overlap(a: Box, b: Box): boolean {
  for (let axis = 0; axis < 3; axis++) if (a.min[axis] > b.max[axis] || b.min[axis] > a.max[axis]) return false;
  return true;
}

/** May be true of a face that only passes close by. */
function touches(face: Face, box: Box): boolean {
  if (!overlap(face, box)) return false;
  let [low, high] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    low += Math.min(face.normal[axis] * box.min[axis], face.normal[axis] * box.max[axis]);
    high += Math.max(face.normal[axis] * box.min[axis], face.normal[axis] * box.max[axis]);
  }
  return low <= face.offset && face.offset <= high;
}

function halves(group: BoxedBeam[], { min, max }: Box): BoxedBeam[][] {
  const sizes = subtract(max, min);
  const axis = sizes.indexOf(Math.max(...sizes));
  group.sort((a, b) => a.min[axis] + a.max[axis] - b.min[axis] - b.max[axis]);
  return [group.slice(0, group.length >> 1), group.slice(group.length >> 1)];
}

/** By the winding number, from the faces that a ray leaves and enters by. */
function contains(solid: Solid, [x, y, z]: Vec3): boolean {
  const { min, max } = solid.boundingBox();
  if (!(z < max[2])) return false;
  const hits = solid.rayCast([x, y, z], [x, y, 2 * max[2] - min[2]]);
  return hits.reduce((winding, { normal }) => winding + Math.sign(normal[2]), 0) > 0;
}

/** Beams that do not touch make one valid solid as they are, which saves uniting them. Sweeps along x. */
function disjointGroups(beams: BoxedBeam[], work: Work): Beam[][] {
  const groups: { all: Beam[]; open: BoxedBeam[] }[] = [];
  for (const boxed of beams.sort((a, b) => a.min[0] - b.min[0])) {
    let group = groups.find(({ open }) => {
      work.compare(1 + open.length / 10);
      return !open.some((other) => overlap(other, boxed));
    });
    if (!group) {
      group = { all: [], open: [] };
      groups.push(group);
    }
    group.all.push(boxed.beam);
    group.open = [boxed, ...group.open.filter(({ max }) => max[0] >= boxed.min[0])];
  }
  return groups.map(({ all }) => all);
}

/** `owners` has each triangle's place in `beams`. */
function join(beams: Beam[], shapes: Shapes): { shell: Shell; owners: Uint32Array } {
  const [points, indices, owners] = [new PointList(0), new IndexList(), new IndexList()];
  for (const [at, beam] of beams.entries()) {
    // A butt end has vertices of its own for the sake of its normals. A closed mesh is better without them.
    const [cap1, cap2] = [beam.cap1, beam.cap2].map((cap) => (cap === "butt" ? "sphere" : cap));
    const closed = { ...beam, cap1, cap2 };
    for (const index of shapes.of(closed).indices) indices.push(points.count + index);
    while (3 * owners.length < indices.length) owners.push(at);
    shapes.place(closed, (position) => points.push(...position));
  }
  const shell = { positions: new Float32Array(points.coordinates()), indices: indices.view() };
  return { shell, owners: owners.view() };
}

/** A triangle from the clipping mesh belongs to the beam that it is joined to. */
function trianglesByBeam(fragments: Fragments, owners: Uint32Array, firstFace: number, count: number): number[][] {
  const { positions, indices, faces } = fragments;
  const parents = new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  const root = (start: number): number => {
    let vertex = start;
    for (; parents[vertex] !== vertex; vertex = parents[vertex]) parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (let at = 0; at < indices.length; at++) parents[root(indices[at])] = root(indices[at - (at % 3)]);
  const beamAt = new Map<number, number>();
  for (const [at, face] of faces.entries()) {
    if (face >= firstFace) beamAt.set(root(indices[3 * at]), owners[face - firstFace]);
  }
  const lists = Array.from({ length: count }, (): number[] => []);
  // A shell with no face of a beam is the clipping mesh itself, wholly within one.
  for (let at = 0; at < faces.length; at++) lists[beamAt.get(root(indices[3 * at])) ?? 0].push(at);
  return lists;
}

function cutPiece(beam: Beam, [from, to]: Vec3[], fragments: Fragments, triangles: number[], firstFace: number): Piece {
  const span = subtract(to, from);
  const squared = dot(span, span);
  const place: Piece["place"] = (_, sink) => {
    for (const triangle of triangles) {
      const corners = cornersOf(fragments, triangle);
      const flat = normalOf(corners);
      const isEnd = dot(flat, span) ** 2 > 0.999 * dot(flat, flat) * squared;
      const isFlat = isEnd || fragments.faces[triangle] < firstFace;
      for (const corner of corners) {
        const offset = subtract(corner, from);
        const along = squared > 0 ? Math.min(Math.max(dot(offset, span) / squared, 0), 1) : 0;
        const outward = normalize(offset.map((value, axis) => value - along * span[axis]) as Vec3);
        const taper = squared > 0 ? (beam.r1 - beam.r2) / squared : 0;
        const round = outward.map((value, axis) => value + taper * span[axis]) as Vec3;
        sink(corner, isFlat ? normalize(flat) : round, along);
      }
    }
  };
  const vertexCount = 3 * triangles.length;
  return { beam, vertexCount, indices: new Uint32Array(vertexCount).map((_, at) => at), place };
}
