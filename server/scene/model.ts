/** What readers produce and the renderer draws: plain data, with no trace of the format it came from. */

export type Vec3 = [number, number, number];

/** Linear light, with straight alpha. */
export type Rgba = [number, number, number, number];

/** Sixteen doubles, by columns. */
export type Matrix = readonly number[];

export type UpAxis = "x" | "y" | "z" | "-x" | "-y" | "-z";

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
