import { cached } from "../../parsing/cached.js";
import { isJsonObject } from "../../scene/json.js";
import { MAX_BRIGHTNESS } from "../../scene/limits.js";
import { DEFAULT_MATERIAL } from "../../scene/materials.js";
import type { Material, Pbr, Texture, TextureSlot, Vec3 } from "../../scene/model.js";
import { addFeatureReferences, type References, readFeatureParameters } from "./material-features.js";
import { nearestPhong } from "./phong.js";
import { lookUp } from "./schema.js";
import type { GltfMaterial } from "./schema-materials.js";
import type { TextureReference } from "./schema-textures.js";
import type { Source } from "./source.js";
import { Textures } from "./textures.js";

/** A material, and the numbers of the TEXCOORD attributes that become a mesh's `uvs` and `uvs2`. */
export interface Surface {
  material: Material;
  uvSets: number[];
}

/** Stands for an `ior` of 0, by which glTF means an infinite one. */
const HUGE_IOR = 1000;

export class Materials {
  private readonly surfaces = new Map<number, Surface>();
  private readonly textures: Textures;

  constructor(private readonly source: Source) {
    this.textures = new Textures(source);
  }

  surface(index: number): Surface {
    return cached(this.surfaces, index, () => {
      const own = lookUp(this.source.gltf, "materials", index);
      const { textures, uvSets } = this.readTextures(own, index);
      return { material: toMaterial(own, textures), uvSets };
    });
  }

  private readTextures(own: GltfMaterial, index: number): Pick<Material, "textures"> & Pick<Surface, "uvSets"> {
    const used = (Object.entries(references(own)) as [TextureSlot, TextureReference][]).filter(
      ([, reference]) => reference,
    );
    const sets = [...new Set(used.map(([, reference]) => uvSet(reference)))];
    const uvSets = sets.some((set) => set > 1) ? sets.slice(0, 2) : sets.includes(1) ? [0, 1] : [0];
    const textures: Material["textures"] = {};
    for (const [slot, reference] of used) {
      const place = uvSets.indexOf(uvSet(reference));
      const texture = place < 0 ? undefined : this.readTexture(reference, own, index);
      if (texture) textures[slot] = { ...texture, usesUvs2: place === 1 };
      if (place < 0) {
        this.source.warnings.add(
          `materials[${index}] uses more than two sets of uvs, so its ${slot} texture is left out.`,
        );
      }
    }
    return { textures, uvSets };
  }

  private readTexture(reference: TextureReference, own: GltfMaterial, index: number): Texture | undefined {
    try {
      return this.textures.read(reference);
    } catch (error) {
      return this.source.faults.leaveOut(["materials", index, ...(pathTo(reference, own) ?? [])], error);
    }
  }
}

/** The keys that lead from `holder` to `wanted`. */
function pathTo(wanted: object, holder: unknown): string[] | undefined {
  if (holder === wanted) return [];
  for (const [key, value] of isJsonObject(holder) ? Object.entries(holder) : []) {
    const rest = pathTo(wanted, value);
    if (rest) return [key, ...rest];
  }
}

function uvSet({ texCoord, extensions }: TextureReference): number {
  return extensions?.KHR_texture_transform?.texCoord ?? texCoord;
}

function references(own: GltfMaterial): References {
  const { extensions, pbrMetallicRoughness: base } = own;
  const old = extensions.KHR_materials_pbrSpecularGlossiness;
  const color = old ? old.diffuseTexture : base.baseColorTexture;
  if (extensions.KHR_materials_unlit) return { color };
  return addFeatureReferences(extensions, {
    color,
    normal: own.normalTexture,
    metallicRoughness: old ? undefined : base.metallicRoughnessTexture,
    specularGlossiness: old?.specularGlossinessTexture,
    emissive: own.emissiveTexture,
    occlusion: own.occlusionTexture,
  });
}

function toMaterial(own: GltfMaterial, textures: Material["textures"]): Material {
  const { extensions, alphaMode, alphaCutoff } = own;
  const color =
    extensions.KHR_materials_pbrSpecularGlossiness?.diffuseFactor ?? own.pbrMetallicRoughness.baseColorFactor;
  const side = own.doubleSided ? "double" : "front";
  const material: Material = { ...DEFAULT_MATERIAL, color, side, alphaMode, alphaCutoff, textures };
  if (extensions.KHR_materials_unlit) return { ...material, type: "unlit" };

  const pbr = basePbr(own);
  // A factor that scales a texture is usually 1. With the texture missing, all would be metal, or glow white.
  if (own.pbrMetallicRoughness.metallicRoughnessTexture && !textures.metallicRoughness) pbr.metallic = 0;
  const glow =
    own.emissiveTexture && !textures.emissive ? 0 : extensions.KHR_materials_emissive_strength.emissiveStrength;
  const { ior } = extensions.KHR_materials_ior;
  Object.assign(material, nearestPhong(color, pbr, textures));
  material.type = "pbr";
  material.emissive = own.emissiveFactor.map((channel) => Math.min(channel * glow, MAX_BRIGHTNESS)) as Vec3;
  material.ior = ior === 0 ? HUGE_IOR : Math.min(Math.max(ior, 1), HUGE_IOR);
  material.pbr = pbr;
  readFeatureParameters(extensions, material);
  return material;
}

function basePbr({ extensions, pbrMetallicRoughness: base, normalTexture, occlusionTexture }: GltfMaterial): Pbr {
  const old = extensions.KHR_materials_pbrSpecularGlossiness;
  return {
    ...DEFAULT_MATERIAL.pbr,
    metallic: old ? 0 : base.metallicFactor,
    roughness: old ? 1 - old.glossinessFactor : base.roughnessFactor,
    normalScale: normalTexture?.scale ?? 1,
    occlusionStrength: occlusionTexture?.strength ?? 1,
    specularGlossiness: old?.specularFactor,
  };
}
