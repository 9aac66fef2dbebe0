import type { Vec } from "./vector.js";

// The part of the scene format that the reference draws. Colours are linear arrays, never CSS.

export interface Mesh {
  type: "mesh";
  positions: number[];
  indices?: number[];
  faces?: (number[] | number[][])[];
  sharpEdges?: number[][];
  normals?: number[];
  colors?: number[];
  creaseAngle?: number;
}

export interface Material {
  type?: "phong" | "unlit";
  color?: Vec;
  emissive?: Vec;
  ambient?: Vec;
  specular?: Vec;
  shininess?: number;
  highlight?: "reflect" | "halfway";
  side?: "double" | "front";
  reflectivity?: number;
  transmission?: number;
  ior?: number;
}

export interface Transform {
  position?: Vec;
  rotation?: Vec;
  scale?: number | Vec;
  matrix?: number[];
}

export type Light = { color?: Vec; intensity?: number } & (
  | { type: "ambient" }
  | { type: "directional"; direction: Vec }
  | { type: "point"; position: Vec; attenuation?: Vec }
  | { type: "spot"; position: Vec; attenuation?: Vec; direction: Vec; angle?: number; penumbra?: number }
  | { type: "area"; position: Vec; attenuation?: Vec; u: Vec; v: Vec; samples?: number }
);

export interface Camera {
  type?: "perspective" | "orthographic";
  position: Vec;
  target?: Vec;
  up?: Vec;
  fov?: number;
  height?: number;
  near?: number;
  far?: number;
}

export interface SceneObject {
  geometry: Mesh;
  material?: Material;
  transform?: Transform;
}

export interface Scene {
  width: number;
  height: number;
  camera: Camera;
  lights: Light[];
  objects: SceneObject[];
  engine?: string;
  shadows?: boolean;
  bounces?: number;
  samples?: number;
  shading?: "flat" | "gouraud" | "phong";
  transfer?: "srgb" | "linear";
  background?: Vec;
  creaseAngle?: number;
}
