import { type CoreParameter, FEATURES } from "../../scene/material/index.js";
import type { Material, Pbr, Rgba, Vec3 } from "../../scene/model.js";
import type { Core } from "../core.js";
import { type Textures, texturesOf } from "../textures.js";
import { capitalize, TextureLoader } from "./images.js";
import type { MaterialVariant } from "./material-variants.js";
import type { RenderSpace } from "./render-space.js";

function reflectionOf({ Reflection }: Core, { material, isUnlit }: MaterialVariant): number {
  if (isUnlit) return Reflection.Unlit;
  if (material.type === "pbr") return Reflection.Pbr;
  return material.highlight === "halfway" ? Reflection.Blinn : Reflection.Phong;
}

export function loadMaterials(
  core: Core,
  variants: MaterialVariant[],
  textures: Textures,
  space: RenderSpace,
  blendsGlass: boolean,
): void {
  const alphaModes = { opaque: core.AlphaMode.Opaque, mask: core.AlphaMode.Mask, blend: core.AlphaMode.Blend };
  const loader = new TextureLoader(core, textures);
  core.createMaterials(variants.length);
  for (const [index, variant] of variants.entries()) {
    const { material, pixelRadius } = variant;
    const color: Rgba = variant.usesRamp ? [1, 1, 1, material.color[3]] : material.color;
    core.setMaterial(index, reflectionOf(core, variant), variant.cullsBackFaces, ...color);
    if (variant.hasEyeDome) core.useEyeDome(index);
    core.setAlphaMode(index, alphaModes[variant.alphaMode], material.alphaCutoff, pixelRadius);
    core.setSpecular(index, ...material.specular, material.shininess);
    if (pixelRadius === 0)
      core.setOptics(index, material.type === "pbr" ? 0 : material.reflectivity, material.transmission, material.ior);
    if (material.type === "pbr" && !variant.isUnlit) {
      loadPbr(core, index, material, textures, space);
      if (blendsGlass && pixelRadius === 0 && material.transmission > 0) core.setBlendedGlass(index);
    }
    core.setNormalScale(index, material.pbr.normalScale);
    if (material.ambient) core.setAmbient(index, ...material.ambient);
    const slots = texturesOf(material);
    for (const [slot, texture] of slots) loader.attach(index, slot, texture);
    // Without its texture, an emissive factor would light up the whole surface.
    const { emissive } = material.textures;
    const isTextured = slots.some(([slot]) => slot === "emissive");
    if (!emissive || textures.images.has(emissive.image)) core.setEmissive(index, isTextured, ...material.emissive);
  }
}

function loadPbr(core: Core, index: number, material: Material, { images }: Textures, { scale }: RenderSpace): void {
  // Without its texture, the usual factor of 1 would make the whole surface metal.
  const metalMap = material.textures.metallic ?? material.textures.metallicRoughness;
  const pbr = metalMap && !images.has(metalMap.image) ? { ...material.pbr, metallic: 0 } : material.pbr;
  const context = { ior: material.ior, scale };
  for (const { parameters, toCore } of FEATURES) {
    const derived = toCore?.(pbr, context);
    for (const name in derived ?? parameters) {
      const value = (derived?.[name] ?? pbr[name as keyof Pbr]) as number | Vec3;
      const parameter = core.Parameter[capitalize(name as CoreParameter)];
      if (typeof value === "number") core.setParameter(index, parameter, value, 0, 0);
      else core.setParameter(index, parameter, ...value);
    }
  }
}
