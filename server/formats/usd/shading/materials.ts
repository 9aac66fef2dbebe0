/** UsdPreviewSurface as a metallic-roughness material. */

import { FIRST_TILE, isTiled, NO_TILE, tileName } from "../../../files/udim.js";
import { cached } from "../../../parsing/cached.js";
import { missingTexture } from "../../../parsing/problems.js";
import { MAX_BRIGHTNESS } from "../../../scene/limits.js";
import { DEFAULT_MATERIAL, FALLBACK_COLOR, fallbackMaterial } from "../../../scene/materials.js";
import type { Material, Mesh, Rgba, Texture, TextureSlot, Vec3 } from "../../../scene/model.js";
import { isBlack } from "../../classic-material.js";
import { type Assets, anchor } from "../assets.js";
import type { Prim } from "../compose/prim.js";
import type { Reading } from "../reading.js";
import { type InputName, type Inputs, readInputs, type TextureNode } from "./inputs.js";

/** What a material takes from the prim that it is on. */
export interface Wearer {
  /** The value of a primvar. One that varies is in the mesh's colours, and gives 1. */
  primvar(name: string): number[] | undefined;
  usesUvs2(uvSet: string): boolean;
  side: Material["side"];
  tile?: number;
}

const WHITE: Vec3 = [1, 1, 1];
const DEFAULT_DIFFUSE = [0.18];
const MAX_IOR = 1000;
const SLOTS = {
  diffuseColor: "color",
  emissiveColor: "emissive",
  opacity: "opacity",
  metallic: "metallic",
  roughness: "roughness",
  clearcoat: "clearcoat",
  clearcoatRoughness: "clearcoatRoughness",
  normal: "normal",
  occlusion: "occlusion",
} satisfies Partial<Record<InputName, TextureSlot>>;

/** A prim with no material shows these. */
const DISPLAY: Inputs = { diffuseColor: { primvar: "displayColor" }, opacity: { primvar: "displayOpacity" } };

export class Materials {
  private readonly inputs = new Map<Prim, Inputs>();
  private readonly made = new Map<string, Material>();

  constructor(
    private readonly assets: Assets,
    private readonly reading: Reading,
  ) {}

  inputsOf(material: Prim | undefined): Inputs {
    return material ? cached(this.inputs, material, () => readInputs(material, this.reading) ?? DISPLAY) : DISPLAY;
  }

  material(inputs: Inputs, wearer: Wearer, mesh: Mesh): Material {
    const worn = Object.values(inputs).map((input) => [
      input?.primvar && wearer.primvar(input.primvar),
      input?.texture && wearer.usesUvs2(input.texture.uvSet),
    ]);
    const key = `${this.reading.keyOf([inputs])} ${wearer.side} ${wearer.tile} ${!mesh.uvs} ${worn.join(";")}`;
    return cached(this.made, key, () =>
      inputs === DISPLAY ? displayMaterial(wearer, mesh) : this.previewMaterial(inputs, wearer, mesh),
    );
  }

  private previewMaterial(inputs: Inputs, wearer: Wearer, mesh: Mesh): Material {
    const textures: Material["textures"] = {};
    const values: Partial<Record<string, number[]>> = {};
    for (const [name, input] of Object.entries(inputs)) {
      const slot = SLOTS[name as keyof typeof SLOTS];
      const texture = slot && input?.texture && mesh.uvs && this.texture(input.texture, wearer);
      if (texture && input.texture) {
        values[name] = applyLevels(texture, input.texture, slot);
        textures[slot] = texture;
      } else values[name] = (input?.primvar ? wearer.primvar(input.primvar) : undefined) ?? input?.value;
    }
    const scalar = (name: InputName, otherwise: number): number => unit(values[name]?.[0] ?? otherwise);
    const lacksColor = inputs.diffuseColor?.texture ? !textures.color : inputs.diffuseColor && !values.diffuseColor;
    let diffuse = rgb(values.diffuseColor ?? DEFAULT_DIFFUSE);
    if (lacksColor && (!values.diffuseColor || isBlack(diffuse))) diffuse = rgb(FALLBACK_COLOR);
    // A stand-in for a missing map would hide the surface, or light all of it.
    const isMissing = (name: "opacity" | "emissiveColor") => inputs[name]?.texture && !textures[SLOTS[name]];
    const opacity = isMissing("opacity") ? 1 : scalar("opacity", 1);
    const alphaCutoff = scalar("opacityThreshold", 0);
    const isClear = opacity < 1 || textures.opacity || (inputs.opacity?.primvar && mesh.colors);
    if (isClear) shareAlpha(textures);
    const ior = Math.min(Math.max(values.ior?.[0] ?? DEFAULT_MATERIAL.ior, 1), MAX_IOR);
    const isSpecular = scalar("useSpecularWorkflow", 0) > 0;
    if (isSpecular) delete textures.metallic;
    const hasSpecularColor = isSpecular && !inputs.specularColor?.texture;
    return {
      ...DEFAULT_MATERIAL,
      type: "pbr",
      color: [...diffuse, opacity],
      emissive: rgb(isMissing("emissiveColor") ? [0] : (values.emissiveColor ?? [0]), MAX_BRIGHTNESS),
      side: wearer.side,
      ior,
      alphaMode: !isClear ? "opaque" : alphaCutoff > 0 ? "mask" : "blend",
      alphaCutoff,
      textures,
      pbr: {
        ...DEFAULT_MATERIAL.pbr,
        metallic: isSpecular ? 0 : scalar("metallic", 0),
        roughness: scalar("roughness", 0.5),
        clearcoat: scalar("clearcoat", 0),
        clearcoatRoughness: scalar("clearcoatRoughness", 0.01),
        specularGlossiness: hasSpecularColor ? rgb(values.specularColor ?? [0]) : undefined,
      },
    };
  }

  private texture(node: TextureNode, { tile = FIRST_TILE, usesUvs2 }: Wearer): Texture | undefined {
    const hasTiles = isTiled(node.file);
    if (hasTiles && tile === NO_TILE) return undefined;
    const file = hasTiles ? tileName(node.file, tile) : node.file;
    const image = this.assets.image(file, node.layer);
    if (!image) {
      this.reading.warnings.add(missingTexture(anchor(file, node.layer)));
      return undefined;
    }
    const wraps = hasTiles ? {} : { wrapU: node.wrapU, wrapV: node.wrapV };
    return { image, ...wraps, usesUvs2: usesUvs2(node.uvSet), transform: node.transform && flipped(node.transform) };
  }
}

function displayMaterial(wearer: Wearer, mesh: Mesh): Material {
  const [color, opacity] = [wearer.primvar("displayColor"), wearer.primvar("displayOpacity")];
  const plain = fallbackMaterial(mesh, [...rgb(color ?? FALLBACK_COLOR), unit(opacity?.[0] ?? 1)]);
  return { ...plain, side: wearer.side, alphaMode: opacity ? "auto" : "opaque" };
}

/** Gives a texture its channel and levels, and returns the factor to multiply it by. A factor costs no pass over it. */
function applyLevels(texture: Texture, { channel, scale, bias, isSrgb }: TextureNode, slot: TextureSlot): number[] {
  const isUnbiased = bias.slice(0, 3).every((value) => value === 0);
  if (slot === "normal") {
    // Older files leave the step from [0, 1] to [-1, 1] to the reader.
    if (isUnbiased && scale[0] === 1) return WHITE;
    const [halved, moved] = [scale.map((value) => value / 2), bias.map((value) => (value + 1) / 2)];
    texture.levels = { isSrgb: false, scale: halved as Rgba, bias: moved as Rgba };
    return WHITE;
  }
  const isColor = slot === "color" || slot === "emissive";
  texture.channel = channel ?? (isColor ? undefined : "r");
  // An image may have no alpha for levels to act on.
  if (channel === "a" && bias[3] === 0 && slot !== "occlusion") return [scale[3]];
  if (!isColor || channel || !isUnbiased) {
    texture.levels = { isSrgb: isSrgb ?? isColor, scale, bias };
    return WHITE;
  }
  if (isSrgb === false) texture.levels = { isSrgb, scale: [1, 1, 1, 1], bias: [0, 0, 0, 0] };
  return scale;
}

/** The renderer multiplies by the colour map's alpha, which in USD counts only if it is connected to the opacity. */
function shareAlpha(textures: Material["textures"]): void {
  const { color, opacity } = textures;
  if (!color) return;
  const sampling = (map: Texture) => `${[map.wrapU, map.wrapV, map.usesUvs2, map.transform]}`;
  const isShared =
    opacity?.image === color.image &&
    opacity.channel === "a" &&
    !color.channel &&
    sampling(opacity) === sampling(color);
  const alpha = isShared ? opacity.levels : undefined;
  const { isSrgb = true, scale = WHITE, bias = [0, 0, 0] } = color.levels ?? {};
  color.levels = {
    isSrgb,
    scale: [scale[0], scale[1], scale[2], alpha?.scale[3] ?? Number(isShared)],
    bias: [bias[0], bias[1], bias[2], alpha?.bias[3] ?? Number(!isShared)],
  };
  if (isShared) delete textures.opacity;
}

/** The same transform for coordinates whose v runs down. */
function flipped([a, b, c, d, e, f]: number[]): number[] {
  return [a, -b, -c, d, c + e, 1 - d - f];
}

function unit(value: number, max = 1): number {
  return value > 0 ? Math.min(value, max) : 0;
}

function rgb([r, g = r, b = g]: number[], max = 1): Vec3 {
  return [unit(r, max), unit(g, max), unit(b, max)];
}
