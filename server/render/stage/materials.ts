import type { Material } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { type Textures, texturesOf } from "../textures.js";
import { TextureLoader } from "./images.js";
import type { Look } from "./looks.js";

function reflectionOf({ Reflection }: Core, { material, isUnlit }: Look): number {
  if (isUnlit) return Reflection.Unlit;
  if (material.type === "pbr") return Reflection.Pbr;
  return material.highlight === "halfway" ? Reflection.Blinn : Reflection.Phong;
}

export function loadMaterials(core: Core, looks: Look[], textures: Textures, blendsGlass: boolean): void {
  const alphaModes = { opaque: core.Alpha.Opaque, mask: core.Alpha.Mask, blend: core.Alpha.Blend };
  const loader = new TextureLoader(core, textures);
  core.createMaterials(looks.length);
  for (const [index, look] of looks.entries()) {
    const { material, markRadius } = look;
    core.setMaterial(index, reflectionOf(core, look), material.side === "front" && markRadius === 0, ...material.color);
    core.setCoverage(index, alphaModes[look.alphaMode], material.alphaCutoff, markRadius);
    core.setSpecular(index, ...material.specular, material.shininess);
    if (markRadius === 0)
      core.setOptics(index, material.type === "pbr" ? 0 : material.reflectivity, material.transmission, material.ior);
    if (material.type === "pbr" && !look.isUnlit)
      loadPbr(core, index, material, textures, blendsGlass && markRadius === 0);
    if (material.ambient) core.setAmbient(index, ...material.ambient);
    for (const [slot, texture] of texturesOf(material)) loader.attach(index, slot, texture);
    // Without its texture, an emissive factor would light up the whole surface.
    const { emissive } = material.textures;
    if (!emissive || textures.images.has(emissive.image)) core.setEmissive(index, ...material.emissive);
  }
}

function loadPbr(core: Core, index: number, material: Material, { images }: Textures, blendsGlass: boolean): void {
  const { pbr, ior } = material;
  const F0 = pbr.specularGlossiness ?? times(pbr.specularColor, ((ior - 1) / (ior + 1)) ** 2);
  // Without its texture, the usual factor of 1 would make the whole surface metal.
  const { metallicRoughness } = material.textures;
  const metallic = metallicRoughness && !images.has(metallicRoughness.image) ? 0 : pbr.metallic;
  core.setPbr(index, metallic, pbr.roughness, pbr.specularFactor, ...F0);
  core.setTextureStrengths(index, pbr.normalScale, pbr.occlusionStrength);
  core.setClearcoat(index, pbr.clearcoat, pbr.clearcoatRoughness, pbr.clearcoatNormalScale);
  core.setSheen(index, pbr.sheenRoughness, ...pbr.sheenColor);
  core.setVolume(index, blendsGlass && material.transmission > 0, pbr.thickness === 0, ...pbr.attenuation);
}
