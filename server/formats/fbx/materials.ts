/** Makes the `Material` for some faces of a node. */

import { signature } from "../../parsing/bytes.js";
import { cached } from "../../parsing/cached.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Image, Material, Mesh, TextureSlot } from "../../scene/model.js";
import { classicMaterial } from "../classic-material.js";
import type { Document, FbxObject } from "./document.js";
import type { Slot } from "./geometry.js";
import { readShader, type Shader, slotOf } from "./shaders.js";
import { isTexture, type Textures } from "./textures.js";

/** What is connected to a node for its slots to choose from. */
export interface Palette {
  materials: FbxObject[];
  textures: FbxObject[];
}

const NO_SHADER: Shader = { classic: {}, pbr: {}, maps: new Map() };
const [PNG_COLOR_TYPE_AT, PNG_ALPHA_BIT] = [25, 4];

export function paletteOf(node: FbxObject): Palette {
  return {
    materials: node.connected("Material"),
    textures: node.sources.map(({ object }) => object).filter(isTexture),
  };
}

export class Materials {
  private readonly shaders = new Map<FbxObject, Shader>();
  private readonly made = new Map<Shader, Map<string, Material>>();
  private readonly ids = new Map<FbxObject, number>();

  constructor(
    private readonly document: Document,
    private readonly textures: Textures,
  ) {}

  /** The names of the uv sets that a palette's textures ask for. It looks up each of their images. */
  uvSets({ materials, textures }: Palette): string[] {
    const maps = materials.flatMap((material) => [...this.shader(material).maps.values()]);
    return [...maps, ...textures].flatMap((map) => this.textures.read(map)?.uvSet ?? []);
  }

  /** `secondUvSet` is the name of the mesh's `uvs2`. */
  material(palette: Palette, slot: Slot, mesh: Mesh, secondUvSet: string | undefined): Material {
    const object = palette.materials[slot.material] ?? palette.materials[0];
    const shader = object ? this.shader(object) : NO_SHADER;
    const chosen = slot.textures.flatMap(([property, index]) => {
      const [name, map] = [slotOf(property), palette.textures[index]];
      return name && map ? [[name, map] as const] : [];
    });
    if (!object && chosen.length === 0) return fallbackMaterial(mesh);
    const chosenIds = chosen.map(([name, map]) => name + cached(this.ids, map, () => this.ids.size));
    const key = [Boolean(mesh.uvs), Boolean(mesh.uvs2), Boolean(mesh.colors), chosenIds, secondUvSet].join();
    const variants = cached(this.made, shader, () => new Map<string, Material>());
    return cached(variants, key, () => this.make(shader, new Map([...shader.maps, ...chosen]), mesh, secondUvSet));
  }

  private shader(material: FbxObject): Shader {
    return cached(this.shaders, material, () => readShader(material, this.document.creator));
  }

  private make(shader: Shader, maps: Map<TextureSlot, FbxObject>, mesh: Mesh, secondUvSet?: string): Material {
    const textures: Material["textures"] = {};
    for (const [slot, map] of maps) {
      const { texture, uvSet } = this.textures.read(map) ?? {};
      if (texture) textures[slot] = uvSet === secondUvSet ? { ...texture, usesUvs2: true } : texture;
    }
    if (shader.prefersAlpha && textures.opacity && isPngWithAlpha(textures.opacity.image)) {
      textures.opacity = { ...textures.opacity, channel: "a" };
    }
    const classic = { ...shader.classic, textures, lacksTexture: maps.has("color") && !textures.color };
    // A texture replaces the value that it is connected to.
    if (textures.color && mesh.uvs) classic.diffuse = undefined;
    if (maps.has("emissive") && !(textures.emissive && mesh.uvs)) classic.emissive = undefined;
    if (maps.has("opacity") && (textures.opacity || classic.opacity === 0)) classic.opacity = 1;
    const material = classicMaterial(classic, mesh);
    const pbr = { ...material.pbr, ...shader.pbr };
    if (material.textures.metallic) pbr.metallic = 1;
    if (material.textures.roughness) pbr.roughness = 1;
    return { ...material, pbr };
  }
}

function isPngWithAlpha({ bytes }: Image): boolean {
  return signature(bytes, 4).endsWith("PNG") && (bytes[PNG_COLOR_TYPE_AT] & PNG_ALPHA_BIT) !== 0;
}
