/** What readers produce and the renderer draws: plain data, with no trace of the format it came from. */

import type { Pbr, TextureSlot } from "./material/index.js";

export type { Pbr, TextureSlot };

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

export type ShDegree = 0 | 1 | 2 | 3;

/** Gaussian splats, decoded, in the file's own axes. Their centres are the mesh's `positions`. */
export interface Splats {
  /** Three each: the standard deviations along the splat's own axes. */
  scales: Float32Array;
  /** x, y, z, w, of any length. */
  rotations: Float32Array;
  /** r, g, b as 0.5 + K · dc, not clamped, and the final opacity. */
  colors: Float32Array;
  shDegree: ShDegree;
  /** The spherical harmonics above degree 0: 3, 8 or 15 coefficients each, of r, g, b. Bytes index `shCodebook`. */
  sh?: Float32Array | Uint8Array;
  /** 256 values, so that quantised formats stay small. */
  shCodebook?: Float32Array;
  /** Whether the colours are linear light. Otherwise they are sRGB numbers, and are blended as they are. */
  isLinear?: boolean;
  /** Whether they are sorted by distance from the camera, in place of depth. */
  sortsByDistance?: boolean;
  /** Whether they were trained with opacity lowered to make up for the widening on screen, as in Mip-Splatting. */
  isAntialiased?: boolean;
}

/** Arrays may be views of the uploaded bytes, so nothing writes to them. */
export interface Mesh {
  /** Without it, triangles. */
  kind?: "lines" | "points" | "splats";
  /** For that kind alone, which has no `indices` and no other attributes. */
  splats?: Splats;
  /** x, y, z. The renderer drops triangles with a corner that is not finite, and warns. */
  positions: Float32Array;
  /** Three a triangle, two a line or one a point, each below the vertex count. Without them, the vertices in order. */
  indices?: Uint32Array;
  /** x, y, z, of any length. Without them, the renderer welds the mesh and makes its own. */
  normals?: Float32Array;
  /** The normals are those that the default crease angle gave before the mesh was split. Any other angle replaces them. */
  hasDefaultNormals?: boolean;
  /** Linear r, g, b, a. */
  colors?: Float32Array;
  /** u, v, with (0, 0) at the image's top left. */
  uvs?: Float32Array;
  uvs2?: Float32Array;
  /** x, y, z and handedness, as in glTF. Without them, the renderer derives them from the uvs. */
  tangents?: Float32Array;
  /** Without them, each triangle is a polygon. */
  polygons?: Polygons;
  /** Pairs of vertices. Normals are not smoothed across the edge between their positions. */
  sharpEdges?: Uint32Array;
  /** Degrees. Wins over the request's `creaseAngle`. */
  creaseAngle?: number;
  /** Degrees, for a request that sets no `creaseAngle`. */
  defaultCreaseAngle?: number;
  /** Each face has a reversed twin that shows from behind, so back faces are culled whatever the material says. */
  hasTwins?: boolean;
  /** What /inspect reports in place of the box round the vertices: for G-code, that round the centre lines. */
  bounds?: { min: Vec3; max: Vec3 };
  /** For a mesh that its reader cut or split: how many of the file's triangles it stands for, which /inspect counts. */
  fileTriangles?: number;
  /** For a cloud that its reader thinned: how many points the file has, which /inspect counts. */
  filePoints?: number;
  /** For points: the strength of each return, on any scale. */
  intensities?: Float32Array;
}

/** An image file, still encoded. Textures that share the object share its decoding. */
export interface Image {
  /** For warnings. */
  name: string;
  bytes: Uint8Array;
}

export type Wrap = "repeat" | "clamp" | "mirror";

export type Channel = "r" | "g" | "b" | "a";

export interface Texture {
  image: Image;
  /** For the slots `metallic`, `roughness`, `opacity` and `bump`: which channel holds the value. */
  channel?: Channel;
  /** Each channel becomes `scale` × its linear value + `bias`, within [0, 1]. `isSrgb` says how r, g and b are stored. */
  levels?: { isSrgb: boolean; scale: Rgba; bias: Rgba };
  /** Both default to repeat. */
  wrapU?: Wrap;
  wrapV?: Wrap;
  /** Whether enlarged texels stay square. */
  isPixelated?: boolean;
  /** Where texels are smaller than pixels, the full image is read in this way, in place of its mipmaps. */
  minFilter?: "nearest" | "linear";
  usesUvs2?: boolean;
  /** [a, b, c, d, e, f] takes (u, v) to (a·u + c·v + e, b·u + d·v + f). */
  transform?: readonly number[];
}

export interface Material {
  type: "phong" | "unlit" | "pbr";
  /** Its alpha is the opacity. */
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
  /** What alpha does: nothing, cut away what is below `alphaCutoff`, or blend. `auto` blends if any alpha is below 1. */
  alphaMode: "opaque" | "mask" | "blend" | "auto";
  alphaCutoff: number;
  textures: Partial<Record<TextureSlot, Texture>>;
  pbr: Pbr;
  /** Whether it is the fallback for a mesh that its file gives no material. */
  isFallback?: boolean;
}

/** One placed instance of a mesh. Parts that share a `Mesh` or `Material` object share its preparation. */
export interface Part {
  mesh: Mesh;
  material: Material;
  /** Mesh space to the space of whatever holds the part. Large offsets go here, where they stay doubles. */
  matrix: Matrix;
  /**
   * Where faces of two parts that both have one coincide, as at a flush inlay, the higher shows. Consecutive parts with
   * the same value are pieces of one solid.
   */
  precedence?: number;
}

/** It looks down its own −z, with +y up. */
export interface ModelCamera {
  name?: string;
  /** Camera space to model space. */
  matrix: Matrix;
  /** Degrees, vertically, if perspective; or else the picture's height in the model's units. */
  lens: { fov: number } | { height: number };
  /** Width over height of the view that the file asks for. */
  aspectRatio?: number;
  near?: number;
  far?: number;
}

/** A build plate of a slicer's project. */
export interface Plate {
  /** Counted from 1. */
  number: number;
  /** Empty if it has none. */
  name: string;
}

export type PlateChoice = number | "all";

export interface Model {
  parts: Part[];
  /** The format's convention, for requests that name none. */
  upAxis: UpAxis;
  warnings: string[];
  /** The file repeats a vertex for each facet that meets it, so /inspect counts distinct positions. */
  repeatsVertices?: boolean;
  /** Such as "millimeter", where the format says. */
  unit?: string;
  /** In the file's order. */
  animations?: { name?: string; duration: number }[];
  cameras?: ModelCamera[];
  /** Its material variants, in the file's order. */
  variants?: { name?: string }[];
  /** All of them, whichever `parts` shows. */
  plates?: Plate[];
}
