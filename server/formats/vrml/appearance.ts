/** Appearance, with Material, PhysicalMaterial or UnlitMaterial. */

import { cached } from "../../parsing/cached.js";
import { DEFAULT_MATERIAL, fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh, TextureSlot, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { classicMaterial, isBlack } from "../classic-material.js";
import type { TextureUse } from "./geometry.js";
import { child, type Node, nodes, numbers, scalar, strings, vector, warnNotDrawn } from "./graph.js";
import { type FoundTexture, type Textures, uvTransform } from "./textures.js";

const WHITE: Vec3 = [1, 1, 1];
const BLACK: Vec3 = [0, 0, 0];
const DEFAULT_DIFFUSE: Vec3 = [0.8, 0.8, 0.8];
const MAX_EXPONENT = 128;
const PLAIN_FIELDS = ["diffuseColor", "specularColor", "emissiveColor", "shininess", "transparency"];

/** For each kind of material, the field of its colour texture. Without that, the Appearance's texture is used. */
const COLOR_TEXTURES = new Map([
  ["Material", "diffuseTexture"],
  ["TwoSidedMaterial", "diffuseTexture"],
  ["PhysicalMaterial", "baseTexture"],
  ["UnlitMaterial", "emissiveTexture"],
]);
const OTHER_TEXTURES: [field: string, slot: TextureSlot, channel?: "r" | "g" | "b"][] = [
  ["emissiveTexture", "emissive"],
  ["normalTexture", "normal"],
  ["occlusionTexture", "occlusion"],
  ["metallicRoughnessTexture", "metallic", "b"],
  ["metallicRoughnessTexture", "roughness", "g"],
];

export class Appearances {
  private readonly made = new Map<Node | string | undefined, Map<string, Material>>();

  constructor(private readonly textures: Textures) {}

  textureUse(appearance: Node | undefined): TextureUse {
    const color = this.colorTexture(appearance);
    if (color && !color.isGrey && !isVersion4(appearance)) return "replace";
    return Object.keys(this.maps(appearance)).length > 0 ? "modulate" : "none";
  }

  material(appearance: Node | undefined, mesh: Mesh, side: Material["side"]): Material {
    const variants = cached(this.made, identityOf(appearance), () => new Map());
    const key = [mesh.kind, Boolean(mesh.colors), Boolean(mesh.uvs), side].join();
    if (nodes(appearance, "backMaterial").length > 0 || scalar(child(appearance, "material"), "separateBackColor", 0)) {
      appearance?.file.tally.warnings.add("Back faces are drawn in the material of the front.");
    }
    return cached(variants, key, () => ({ ...this.convert(appearance, mesh), ...alphaOf(appearance), side }));
  }

  private convert(appearance: Node | undefined, mesh: Mesh): Material {
    let node = child(appearance, "material");
    if (node && !COLOR_TEXTURES.has(node.type)) node = void warnNotDrawn(node);
    const textures = mesh.uvs && !mesh.kind ? this.maps(appearance) : {};
    // The specification's unlit white would be a blank picture.
    if (!node && !textures.color) return { ...fallbackMaterial(mesh), alphaMode: "auto" };
    // Before X3D 4, an image's alpha takes the place of the material's.
    const isMasked = textures.color && this.colorTexture(appearance)?.hasAlpha && !isVersion4(appearance);
    const opacity = isMasked ? 1 : 1 - fraction(node, "transparency", 0);
    const own = (color: Vec3): Vec3 => (mesh.colors ? WHITE : color);
    if (node?.type === "PhysicalMaterial") {
      return {
        ...DEFAULT_MATERIAL,
        type: "pbr",
        color: [...own(linear(node, "baseColor", WHITE)), opacity],
        emissive: linear(node, "emissiveColor", BLACK),
        textures,
        pbr: {
          ...DEFAULT_MATERIAL.pbr,
          metallic: fraction(node, "metallic", 1),
          roughness: fraction(node, "roughness", 1),
        },
      };
    }
    if (!node || node.type === "UnlitMaterial" || mesh.kind) {
      const color = !node || node.type === "UnlitMaterial" ? srgb(node, "emissiveColor", WHITE) : lineColor(node);
      return { ...DEFAULT_MATERIAL, type: "unlit", color: [...own(color), opacity], textures };
    }
    const isReplaced = mesh.colors || (textures.color && this.textureUse(appearance) === "replace");
    const classic = {
      diffuse: isReplaced ? WHITE : srgb(node, "diffuseColor", DEFAULT_DIFFUSE),
      specular: srgb(node, "specularColor", BLACK),
      emissive: srgb(node, "emissiveColor", BLACK),
      shininess: MAX_EXPONENT * fraction(node, "shininess", 0.2),
      lacksTexture: !textures.color && Boolean(child(appearance, "texture")),
    };
    const material = classicMaterial({ ...classic, opacity, textures }, mesh);
    // Here a grey under a texture is meant, unless it is only the default.
    const isTinted = textures.color && numbers(node, "diffuseColor").length > 0;
    return isTinted ? { ...material, color: [...classic.diffuse, opacity] } : material;
  }

  private colorTexture(appearance: Node | undefined): FoundTexture | undefined {
    const node = child(appearance, "material");
    const [own] = nodes(node, COLOR_TEXTURES.get(node?.type ?? "") ?? "");
    return this.textures.get(own ?? child(appearance, "texture"));
  }

  private maps(appearance: Node | undefined): Material["textures"] {
    const node = child(appearance, "material");
    const transform = uvTransform(child(appearance, "textureTransform"));
    const color = this.colorTexture(appearance);
    const maps: Material["textures"] = color ? { color: { ...color.texture, transform } } : {};
    if (node?.type === "UnlitMaterial") return maps;
    for (const [field, slot, channel] of OTHER_TEXTURES) {
      const found = this.textures.get(nodes(node, field)[0]);
      if (found) maps[slot] = { ...found.texture, transform, channel };
    }
    return maps;
  }
}

/** Exporters repeat one material for thousands of shapes, so those with only colours go by their values. */
function identityOf(appearance: Node | undefined): Node | string | undefined {
  const node = child(appearance, "material");
  if (node?.type !== "Material" || child(appearance, "texture") || appearance?.fields.has("alphaMode"))
    return appearance;
  if ([...node.fields.keys()].some((field) => field.endsWith("Texture"))) return appearance;
  return PLAIN_FIELDS.map((field) => numbers(node, field).slice(0, 3).join()).join(";");
}

function isVersion4(node: Node | undefined): boolean {
  return (node?.file.version ?? 0) >= 4;
}

function alphaOf(appearance: Node | undefined): Partial<Material> {
  const named = strings(appearance, "alphaMode")[0]?.toLowerCase();
  const alphaMode = (["opaque", "mask", "blend"] as const).find((mode) => mode === named);
  return alphaMode ? { alphaMode, alphaCutoff: fraction(appearance, "alphaCutoff", 0.5) } : {};
}

/** Lines and points have the emissive colour, but many exporters give them only a diffuse one. */
function lineColor(material: Node): Vec3 {
  const emissive = srgb(material, "emissiveColor", BLACK);
  return isBlack(emissive) && numbers(material, "diffuseColor").length > 0
    ? srgb(material, "diffuseColor", BLACK)
    : emissive;
}

function clamp(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}

function fraction(node: Node | undefined, field: string, fallback: number): number {
  return clamp(scalar(node, field, fallback));
}

/** A PhysicalMaterial's colours are glTF's factors. */
function linear(node: Node | undefined, field: string, fallback: Vec3): Vec3 {
  return vector(node, field, fallback).map(clamp) as Vec3;
}

/** Any other colour is as it was shown on the author's screen. */
function srgb(node: Node | undefined, field: string, fallback: Vec3): Vec3 {
  return linear(node, field, fallback).map(srgbToLinear) as Vec3;
}
