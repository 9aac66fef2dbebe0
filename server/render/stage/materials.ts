import type { Core } from "../core.js";
import { type Textures, texturesOf } from "../textures.js";
import { TextureLoader } from "./images.js";
import type { Look } from "./looks.js";

function reflectionOf({ Reflection }: Core, { material, isUnlit }: Look): number {
  if (isUnlit) return Reflection.Unlit;
  return material.highlight === "halfway" ? Reflection.Blinn : Reflection.Phong;
}

export function loadMaterials(core: Core, looks: Look[], textures: Textures): void {
  const alphaModes = { opaque: core.Alpha.Opaque, mask: core.Alpha.Mask, blend: core.Alpha.Blend };
  const loader = new TextureLoader(core, textures);
  core.createMaterials(looks.length);
  for (const [index, look] of looks.entries()) {
    const { material, markRadius } = look;
    core.setMaterial(index, reflectionOf(core, look), material.side === "front" && markRadius === 0, ...material.color);
    core.setCoverage(index, alphaModes[look.alphaMode], material.alphaCutoff, markRadius);
    core.setSpecular(index, ...material.specular, material.shininess);
    if (markRadius === 0) core.setOptics(index, material.reflectivity, material.transmission, material.ior);
    if (material.ambient) core.setAmbient(index, ...material.ambient);
    for (const [slot, texture] of texturesOf(material)) loader.attach(index, slot, texture);
    // Without its texture, an emissive factor would light up the whole surface.
    const { emissive } = material.textures;
    if (!emissive || textures.images.has(emissive.image)) core.setEmissive(index, ...material.emissive);
  }
}
