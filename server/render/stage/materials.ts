import type { Material, Pbr, Vec3 } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { type Textures, texturesOf } from "../textures.js";
import { TextureLoader } from "./images.js";
import type { MaterialVariant } from "./material-variants.js";
import type { RenderSpace } from "./render-space.js";

/** Stands for infinity, which a distance of zero would turn into NaN. */
const MAX_ABSORPTION = 1e30;

function reflectionOf({ Reflection }: Core, { material, isUnlit }: MaterialVariant): number {
  if (isUnlit) return Reflection.Unlit;
  if (material.type === "pbr") return Reflection.Pbr;
  return material.highlight === "halfway" ? Reflection.Blinn : Reflection.Phong;
}

export function loadMaterials(
  core: Core,
  looks: MaterialVariant[],
  textures: Textures,
  space: RenderSpace,
  blendsGlass: boolean,
): void {
  const alphaModes = { opaque: core.AlphaMode.Opaque, mask: core.AlphaMode.Mask, blend: core.AlphaMode.Blend };
  const loader = new TextureLoader(core, textures);
  core.createMaterials(looks.length);
  for (const [index, look] of looks.entries()) {
    const { material, pixelRadius: markRadius } = look;
    core.setMaterial(index, reflectionOf(core, look), look.cullsBackFaces, ...material.color);
    core.setAlphaMode(index, alphaModes[look.alphaMode], material.alphaCutoff, markRadius);
    core.setSpecular(index, ...material.specular, material.shininess);
    if (markRadius === 0)
      core.setOptics(index, material.type === "pbr" ? 0 : material.reflectivity, material.transmission, material.ior);
    if (material.type === "pbr" && !look.isUnlit) {
      const isBlended = blendsGlass && markRadius === 0 && material.transmission > 0;
      loadPbr(core, index, material, textures);
      core.setVolume(index, isBlended, material.pbr.thickness, ...absorptionOf(material.pbr, space));
    }
    core.setNormalScale(index, material.pbr.normalScale);
    if (material.ambient) core.setAmbient(index, ...material.ambient);
    for (const [slot, texture] of texturesOf(material)) loader.attach(index, slot, texture);
    // Without its texture, an emissive factor would light up the whole surface.
    const { emissive } = material.textures;
    if (!emissive || textures.images.has(emissive.image)) core.setEmissive(index, ...material.emissive);
  }
}

function loadPbr(core: Core, index: number, material: Material, { images }: Textures): void {
  const { pbr, ior } = material;
  const F0 = pbr.specularGlossiness ?? times(pbr.specularColor, ((ior - 1) / (ior + 1)) ** 2);
  // Without its texture, the usual factor of 1 would make the whole surface metal.
  const metalMap = material.textures.metallic ?? material.textures.metallicRoughness;
  const metallic = metalMap && !images.has(metalMap.image) ? 0 : pbr.metallic;
  core.setPbr(index, metallic, pbr.roughness, pbr.specularFactor, ...F0);
  core.setOcclusionStrength(index, pbr.occlusionStrength);
  core.setClearcoat(index, pbr.clearcoat, pbr.clearcoatRoughness, pbr.clearcoatNormalScale);
  core.setSheen(index, pbr.sheenRoughness, ...pbr.sheenColor);
}

/** How many times each colour is halved in one of the core's units of distance. */
function absorptionOf({ attenuation, attenuationDistance }: Pbr, { scale }: RenderSpace): Vec3 {
  const perUnit = (left: number): number => -Math.log2(Math.max(left, 0)) / (attenuationDistance * scale);
  return attenuation.map((left) => (left < 1 ? Math.min(perUnit(left) || 0, MAX_ABSORPTION) : 0)) as Vec3;
}
