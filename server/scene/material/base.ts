/** glTF's metallic-roughness model, and MTL's further maps. The glTF reader maps these by hand. */
import type { Feature } from "./feature.js";

export const base = {
  parameters: {
    metallic: { default: 0 },
    roughness: { default: 0.5 },
    /** For `normal` and `bump`, on Phong materials too. */
    normalScale: { default: 1 },
    occlusionStrength: { default: 1 },
  },
  slots: {
    color: { encoding: "srgb", types: ["unlit", "phong", "pbr"] },
    /** The image's alpha if it has one, and otherwise its grey. */
    opacity: { encoding: "alpha", types: ["unlit", "phong", "pbr"] },
    emissive: { encoding: "srgb", types: ["phong", "pbr"] },
    /** A height map or a tangent-space normal map, told apart by its pixels. In the core it is a `normal`. */
    bump: { encoding: "linear", types: ["phong", "pbr"] },
    /** Comes after `bump`, and so replaces it if its image can be read. */
    normal: { encoding: "linear", types: ["phong", "pbr"] },
    occlusion: { encoding: "linear" },
    metallicRoughness: { encoding: "linear" },
    /** These two are read from red, unless the texture names a channel. */
    metallic: { encoding: "linear" },
    roughness: { encoding: "linear" },
  },
  toCore: ({
    metallic,
    roughness,
    occlusionStrength,
  }: Record<"metallic" | "roughness" | "occlusionStrength", number>) => ({
    metallic,
    roughness,
    occlusionStrength,
  }),
} satisfies Feature;
