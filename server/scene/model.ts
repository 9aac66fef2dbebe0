/** What readers produce and the renderer draws: plain data, with no trace of the format it came from. */

export type Vec3 = [number, number, number];

/** Linear light, with straight alpha. */
export type Rgba = [number, number, number, number];

/** Sixteen doubles, by columns. */
export type Matrix = readonly number[];

export type UpAxis = "x" | "y" | "z" | "-x" | "-y" | "-z";

/** Which triangles came from which polygon. Both `starts` arrays end with their total. */
export interface Polygons {
  /** Each polygon's first triangle. Together the triangles cover just what is inside by odd parity, all wound alike. */
  triangleStarts: Uint32Array;
  /** Each polygon's first edge. A polygon with one triangle may have none, and is then that triangle. */
  edgeStarts: Uint32Array;
  /** Pairs of vertices: each ring of each polygon in turn, with one edge from every corner to the next. */
  edges: Uint32Array;
}

/** Arrays may be views of the uploaded bytes, so nothing writes to them. */
export interface Mesh {
  /** x, y, z. The renderer drops triangles with a corner that is not finite, and warns. */
  positions: Float32Array;
  /** Three a triangle, each below the vertex count. Without them, the vertices are a triangle list. */
  indices?: Uint32Array;
  /** x, y, z, of any length. Without them, the renderer welds the mesh and makes its own. */
  normals?: Float32Array;
  /** Linear r, g, b, a. */
  colors?: Float32Array;
  /** Without them, each triangle is a polygon. */
  polygons?: Polygons;
  /** Pairs of vertices. Normals are not smoothed across the edge between their positions. */
  sharpEdges?: Uint32Array;
  /** Degrees. Wins over the request's `creaseAngle`. */
  creaseAngle?: number;
}

export interface Material {
  type: "phong" | "unlit";
  color: Rgba;
  emissive: Vec3;
  side: "double" | "front";
  /** Without it, the surface's own colour, vertex colours included. */
  ambient?: Vec3;
  specular: Vec3;
  shininess: number;
  highlight: "reflect" | "halfway";
  /** These three are for the ray tracer, and for shadows. */
  reflectivity: number;
  transmission: number;
  ior: number;
}

/** One placed instance of a mesh. Parts that share a `Mesh` or `Material` object share its preparation. */
export interface Part {
  mesh: Mesh;
  material: Material;
  /** Mesh space to the space of whatever holds the part. Large offsets go here, where they stay doubles. */
  matrix: Matrix;
}

export interface Model {
  format: "gltf" | "stl";
  parts: Part[];
  /** The format's convention, for requests that name none. */
  upAxis: UpAxis;
  warnings: string[];
}
