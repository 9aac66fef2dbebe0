/** An AMF file as it is parsed. A colour is sRGB r, g, b and a, with NaN for a formula. */

import type { IndexList } from "../../mesh/index-list.js";
import type { PointList } from "../../parsing/point-list.js";

export interface Volume {
  material: string;
  color?: number[];
  corners: IndexList;
  /** These two are by triangle. `textures` lists the ids for red, green, blue and alpha, with commas between. */
  colors: Map<number, number[]>;
  maps: Map<number, { textures: string; uvs: number[] }>;
  /** A slicer's modifier or support volume, which is not printed. */
  isHelper?: boolean;
}

export interface AmfObject {
  color?: number[];
  points: PointList;
  /** These two are by vertex. */
  colors: Map<number, number[]>;
  normals: Map<number, number[]>;
  volumes: Volume[];
}

export interface AmfMaterial {
  color?: number[];
  composites: { material: string; share: number }[];
}

/** The standard has the first six. The rest are Slic3r's. */
export const INSTANCE_FIELDS = [
  ...["deltax", "deltay", "deltaz", "rx", "ry", "rz"],
  ...["scale", "scalex", "scaley", "scalez", "mirrorx", "mirrory", "mirrorz"],
];

export interface Instance {
  /** Of an object or a constellation. */
  id: string;
  /** In the order of `INSTANCE_FIELDS`, with gaps for those left out. */
  values: number[];
}

export interface Amf {
  unit: string;
  objects: Map<string, AmfObject>;
  materials: Map<string, AmfMaterial>;
  constellations: Map<string, Instance[]>;
  warnings: Set<string>;
}
