/** The diffuse, specular, shininess and opacity that most formats before glTF describe a surface with. */

import { DEFAULT_MATERIAL, FALLBACK_COLOR } from "../scene/materials.js";
import type { Material, Mesh, Vec3 } from "../scene/model.js";

const WHITE: Vec3 = [1, 1, 1];
const BLACK: Vec3 = [0, 0, 0];
/** In linear light, as a share of the brightest channel: what rounding to bytes or to two decimals can leave. */
const GREY_TOLERANCE = 0.03;
const MATTE = 0.9;
/** An exponent says too little to make a mirror of a surface. */
const MIN_ROUGHNESS = 0.25;

/** Colours are in linear light. What is left out, or is not a number, takes its default. */
export interface Classic {
  diffuse?: Vec3;
  specular?: Vec3;
  emissive?: Vec3;
  /** The exponent of a Blinn-Phong highlight. */
  shininess?: number;
  opacity?: number;
  textures?: Material["textures"];
  /** Whether the file names a colour texture that was not found. Black then stands for no colour. */
  lacksTexture?: boolean;
  isUnlit?: boolean;
  side?: Material["side"];
}

/**
 * A dielectric whose roughness gives a highlight of the same width. The specular colour says only how glossy it is,
 * since exporters' defaults, such as white with a low exponent, would wash the surface out.
 * The result depends on `mesh` only by which of uvs, uvs2 and colours it has.
 */
export function classicMaterial(classic: Classic, mesh: Mesh): Material {
  const usable = Object.entries(classic.textures ?? {}).filter(([, map]) => map && mesh[map.usesUvs2 ? "uvs2" : "uvs"]);
  const textures: Material["textures"] = Object.fromEntries(usable);
  // The colour map's alpha is used anyway, and must not count twice.
  const { opacity: mask, color } = textures;
  if (mask && mask.image === color?.image && (mask.channel ?? "a") === "a") delete textures.opacity;
  const glow = clamped(classic.emissive) ?? BLACK;
  const lacksTexture = Boolean(classic.lacksTexture || (classic.textures?.color && !color));
  const diffuse = diffuseColor(clamped(classic.diffuse), Boolean(color || mesh.colors), lacksTexture);
  return {
    ...DEFAULT_MATERIAL,
    type: classic.isUnlit ? "unlit" : "pbr",
    color: [...diffuse, clamp(classic.opacity ?? 1, 1)],
    emissive: textures.emissive && isBlack(glow) ? WHITE : glow,
    side: classic.side ?? "double",
    textures,
    pbr: { ...DEFAULT_MATERIAL.pbr, roughness: roughnessOf(classic) },
  };
}

/** Where the colour comes from elsewhere, exporters write black or their default grey. Only a hue is a tint. */
function diffuseColor(color: Vec3 | undefined, isColored: boolean, lacksTexture: boolean): Vec3 {
  if (isColored) return !color || isGrey(color) ? WHITE : color;
  return !color || (lacksTexture && isBlack(color)) ? (FALLBACK_COLOR.slice(0, 3) as Vec3) : color;
}

/** An exponent n matches a microfacet width of α = √(2 / (n + 2)) (Walter et al., 2007), and roughness is √α. */
function roughnessOf({ specular, shininess = DEFAULT_MATERIAL.shininess }: Classic): number {
  if (isBlack(clamped(specular) ?? BLACK) || !(shininess > 0)) return MATTE;
  return Math.min(MATTE, Math.max(MIN_ROUGHNESS, Math.sqrt(Math.sqrt(2 / (shininess + 2)))));
}

function clamp(value: number, fallback: number): number {
  return Number.isNaN(value) ? fallback : Math.min(Math.max(value, 0), 1);
}

function clamped(color: Vec3 | undefined): Vec3 | undefined {
  return color && [clamp(color[0] ?? 0, 0), clamp(color[1] ?? 0, 0), clamp(color[2] ?? 0, 0)];
}

export function isGrey(color: Vec3): boolean {
  return Math.min(...color) >= (1 - GREY_TOLERANCE) * Math.max(...color);
}

export function isBlack(color: Vec3): boolean {
  return color.every((channel) => channel === 0);
}
