import { RequestError } from "../../scene/errors.js";
import type { Vec3 } from "../../scene/model.js";
import { cross, dot, length, subtract } from "../../scene/vector.js";
import { PointTree } from "./point-tree.js";
import type { Topology } from "./topology.js";

/** Rounding errors relative to the largest coordinate: of 32-bit floats, and of text with four significant digits. */
const FLOAT_ROUNDING = 2 ** -22;
const TEXT_ROUNDING = 1e-3;
/** Tolerances relative to the edge's length. */
const MIN_TOLERANCE = 1e-3;
const MAX_TOLERANCE = 0.02;
/** A tolerance relative to the triangle's height, so that splitting flips no piece of it. */
const MAX_BEND = 0.25;

/** Steps of the search that a mesh may take: some to start with, and more for each open edge. */
const BASE_STEPS = 20_000_000;
const STEPS_AN_EDGE = 200;
/** Each junction becomes a vertex on the heap, and overlapping edges can have millions. */
const STEPS_A_JUNCTION = 20;

export interface Junction {
  vertex: number;
  /** How far along the side it lies, from 0 to 1. */
  share: number;
}

/** Calls `found` for each open side that has ends of other open sides on it, with those in order. */
export function findJunctions(
  positions: Float32Array,
  topology: Topology,
  found: (side: number, junctions: Junction[]) => void,
): void {
  const tree = new PointTree(positions, openVertices(topology));
  const point = (vertex: number): Vec3 => [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
  let junctionSteps = 0;
  for (const [searched, side] of topology.openSides.entries()) {
    const [from, to] = [point(topology.from(side)), point(topology.to(side))];
    const edge = subtract(to, from);
    const tolerance = toleranceOf(from, to, topology.doubleArea(positions, side));
    const junctions: Junction[] = [];
    tree.near(topology.from(side), topology.to(side), tolerance, (vertex) => {
      const share = shareAlong(edge, subtract(point(vertex), from), tolerance);
      if (share !== undefined) junctions.push({ vertex, share });
    });
    junctionSteps += STEPS_A_JUNCTION * junctions.length;
    const maxSteps = BASE_STEPS + STEPS_AN_EDGE * searched;
    if (tree.visits + junctionSteps > maxSteps) throw tooLoose(topology.openSides.length, maxSteps);
    junctions.sort((a, b) => a.share - b.share);
    if (junctions.length > 0) found(side, junctions);
  }
}

/** One for each position. */
function openVertices(topology: Topology): Uint32Array {
  const { welded } = topology;
  const isWanted = new Uint8Array(welded.length);
  for (const side of topology.openSides) {
    isWanted[welded[topology.from(side)]] = 1;
    isWanted[welded[topology.to(side)]] = 1;
  }
  return welded.filter((_, vertex) => isWanted[vertex]);
}

function toleranceOf(from: Vec3, to: Vec3, doubleArea: number): number {
  const size = length(subtract(to, from));
  const reach = Math.max(...from.map(Math.abs), ...to.map(Math.abs));
  const saved = Math.min(MIN_TOLERANCE * size + TEXT_ROUNDING * reach, MAX_TOLERANCE * size);
  return Math.min(saved + FLOAT_ROUNDING * reach, (MAX_BEND * doubleArea) / size);
}

function shareAlong(edge: Vec3, offset: Vec3, tolerance: number): number | undefined {
  const squared = dot(edge, edge);
  const share = dot(edge, offset) / squared;
  if (share <= 0 || share >= 1) return undefined;
  const away = cross(edge, offset);
  const distance = Math.sqrt(dot(away, away) / squared);
  // A vertex beside an end, rather than along from it, is not on the inside of the edge.
  const fromEnd = Math.min(share, 1 - share) * Math.sqrt(squared);
  return distance <= tolerance && 2 * distance < fromEnd ? share : undefined;
}

function tooLoose(openEdges: number, maxSteps: number): RequestError {
  const cause = `The mesh has ${openEdges} open edges, and searching them for T-junctions passes the limit of ${maxSteps} steps.`;
  return new RequestError("limit_exceeded", `${cause} Weld the mesh, or leave out repairTJunctions.`);
}
