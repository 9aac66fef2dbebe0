import { claimMemory } from "../../scene/memory.js";
import type { Mesh } from "../../scene/model.js";
import { elementCount } from "../counts.js";
import { PolygonWriter, type TriangleCheck } from "../polygon-writer.js";
import { Vertices } from "../vertices.js";
import { addJunctionVertices } from "./attributes.js";
import { findJunctions } from "./find.js";
import { Topology } from "./topology.js";

const NONE: number[] = [];
/** An estimate for the tables of sides and points, and the new indices. */
const BYTES_A_TRIANGLE = 150;

/**
 * Where a vertex lies on the inside of another polygon's edge, makes it a corner of that polygon too. The crack
 * closes, and normals made from the positions agree on both sides. A mesh with no such vertex is returned as it is.
 */
export function repairTJunctions(mesh: Mesh, check: TriangleCheck): Mesh {
  if (mesh.kind) return mesh;
  claimMemory(BYTES_A_TRIANGLE * elementCount(mesh));
  const topology = new Topology(mesh);
  const vertices = new Vertices(mesh);
  const splits = new Splits(topology);
  let triangles = Math.floor(topology.indices.length / 3);
  findJunctions(mesh.positions, topology, (side, junctions) => {
    triangles += junctions.length;
    check(triangles);
    splits.bySide.set(side, addJunctionVertices(vertices, topology, side, junctions));
  });
  if (splits.bySide.size === 0) return mesh;

  const writer = new PolygonWriter(triangles);
  const { polygons, sharpEdges } = mesh;
  const count = polygons ? polygons.triangleStarts.length - 1 : Math.floor(topology.indices.length / 3);
  for (let polygon = 0; polygon < count; polygon++) {
    const first = polygons?.triangleStarts[polygon] ?? polygon;
    const end = polygons?.triangleStarts[polygon + 1] ?? polygon + 1;
    const edges = polygons?.edges.subarray(2 * polygons.edgeStarts[polygon], 2 * polygons.edgeStarts[polygon + 1]);
    for (let triangle = first; triangle < end; triangle++) splits.writeTriangle(writer, 3 * triangle, !edges?.length);
    if (edges) splits.forEachPiece(edges, (from, to) => writer.addEdge(from, to));
    writer.endPolygon();
  }
  const sharpPieces: number[] = [];
  if (sharpEdges) splits.forEachPiece(sharpEdges, (from, to) => sharpPieces.push(from, to));
  return { ...vertices.finish(), ...writer.finish(), sharpEdges: sharpEdges && new Uint32Array(sharpPieces) };
}

class Splits {
  /** The vertices that each side gains, in order. */
  readonly bySide = new Map<number, number[]>();

  constructor(private readonly topology: Topology) {}

  /** A triangle that was a polygon by itself stays one, and so needs its edges written once it is split. */
  writeTriangle(writer: PolygonWriter, first: number, isPolygon: boolean): void {
    const [a, b, c] = [0, 1, 2].map((side) => this.topology.from(first + side));
    const [ab, bc, ca] = [0, 1, 2].map((side) => this.bySide.get(first + side) ?? NONE);
    subdivide(writer, [a, b, c], [ab, bc, ca]);
    if (isPolygon && ab.length + bc.length + ca.length > 0) writer.addRing([a, ...ab, b, ...bc, c, ...ca]);
  }

  /** `edges` are pairs of vertices. */
  forEachPiece(edges: Uint32Array, visit: (from: number, to: number) => void): void {
    for (let at = 0; at < edges.length; at += 2) {
      let from = edges[at];
      for (const vertex of this.between(from, edges[at + 1])) {
        visit(from, vertex);
        from = vertex;
      }
      visit(from, edges[at + 1]);
    }
  }

  private between(from: number, to: number): number[] {
    const side = this.topology.openSide(from, to);
    if (side === undefined) return NONE;
    const gained = this.bySide.get(side) ?? NONE;
    return this.topology.endAt(side, from) === this.topology.from(side) ? gained : gained.toReversed();
  }
}

/** Cuts from a vertex on a side to the opposite corner, so that every piece has area. */
function subdivide(writer: PolygonWriter, [a, b, c]: number[], [ab, bc, ca]: number[][]): void {
  if (ab.length > 0) {
    const half = ab.length >> 1;
    subdivide(writer, [a, ab[half], c], [ab.slice(0, half), NONE, ca]);
    subdivide(writer, [ab[half], b, c], [ab.slice(half + 1), bc, NONE]);
  } else if (bc.length + ca.length > 0) subdivide(writer, [b, c, a], [bc, ca, ab]);
  else writer.addTriangle(a, b, c);
}
