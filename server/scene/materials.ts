import { DEFAULT_PBR } from "./material/index.js";
import type { Material, Mesh, Rgba } from "./model.js";

/** The values of the keys that a scene's material leaves out. */
export const DEFAULT_MATERIAL: Material = {
  type: "phong",
  color: [0.8, 0.8, 0.8, 1],
  emissive: [0, 0, 0],
  side: "double",
  specular: [0, 0, 0],
  shininess: 32,
  highlight: "reflect",
  reflectivity: 0,
  transmission: 0,
  ior: 1.5,
  alphaMode: "auto",
  alphaCutoff: 0.5,
  textures: {},
  pbr: DEFAULT_PBR,
};

/** A mid blue-grey, which stands out on both white and dark pages. */
export const FALLBACK_COLOR: Rgba = [0.3, 0.39, 0.53, 1];

/** CAD programs make glass wholly transparent, which would hide it. */
export const MIN_GLASS_OPACITY = 0.15;

const SATIN: Material = {
  ...DEFAULT_MATERIAL,
  type: "pbr",
  isFallback: true,
  color: FALLBACK_COLOR,
  // Scanners and mesh tools keep other things in a vertex's alpha, and viewers do not blend by it.
  alphaMode: "opaque",
  specular: [0.16, 0.16, 0.16],
  shininess: 48,
  highlight: "halfway",
  pbr: { ...DEFAULT_MATERIAL.pbr, roughness: 0.32 },
};

const WHITE_SATIN: Material = { ...SATIN, color: [1, 1, 1, 1] };

/** For a mesh from a file that gives it no material, or only a colour. Vertex colours show as they are. */
export function fallbackMaterial(mesh: Mesh, color?: Rgba): Material {
  if (color) return { ...SATIN, color, alphaMode: color[3] < 1 ? "blend" : "opaque" };
  return mesh.colors ? WHITE_SATIN : SATIN;
}
