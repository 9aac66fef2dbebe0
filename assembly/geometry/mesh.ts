import { Ints, Triples, Values, Vectors } from "../math/arrays";

/** A mesh in its own space. The server fills its arrays; `prepareMesh` then rewrites it for drawing. */
@unmanaged
export class Mesh {
  low: v128;
  high: v128;
  vertexCount: i32;
  triangleCount: i32;
  indices: Ints;
  /** For each vertex, the uploaded vertex whose position and colour it has; absent while they are the same. */
  sources: Ints;
  positions: Triples;
  colors: Vectors;
  tangents: Vectors;
  /** Pairs of floats, each read as one u64. */
  uvs: Values<u64>;
  uvs2: Values<u64>;
  /** Indexed by vertex. The attributes above are indexed by `source(vertex)`. */
  normals: Triples;
  /** As in the server's `Polygons`. With a count of zero, each triangle is a polygon. */
  polygonCount: i32;
  triangleStarts: Ints;
  edgeStarts: Ints;
  edges: Ints;
  polygonOf: Ints;
  sharpEdgeCount: i32;
  sharpEdges: Ints;
  /** Triangles dropped because a corner was NaN or infinite. */
  nonFiniteCount: i32;
  /** Lines or points: "triangles" whose last corners are the same vertex. */
  isLinesOrPoints: bool;

  @inline source(vertex: i32): i32 {
    return this.sources.exists ? this.sources[vertex] : vertex;
  }

  /** Whether uploaded vertices at one position can differ in anything but their normal. */
  @inline get hasAttributes(): bool {
    return this.colors.exists || this.uvs.exists || this.uvs2.exists;
  }
}
