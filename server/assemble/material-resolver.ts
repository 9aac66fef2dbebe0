import type { FileSet } from "../formats/index.js";
import { missingTexture } from "../parsing/problems.js";
import { quote } from "../scene/errors.js";
import { DEFAULT_MATERIAL, FALLBACK_COLOR } from "../scene/materials.js";
import type { Image, Material, Pbr, Rgba, Vec3 } from "../scene/model.js";
import { PBR_KEYS, PHONG_KEYS } from "../scene/schema/material.js";
import type { MaterialOptions } from "../scene/schema.js";

const LIT_KEYS = [...PHONG_KEYS, "transmission", "ior"] as const;

/** Overrides a file's material with the object's and then the scene's. Equal results are one object. */
export class MaterialResolver {
  private readonly textureWarnings: string[] = [];
  /** For each set of overrides, whether it was applied to any lit material. */
  private readonly isUsedLit = new Map<MaterialOptions, boolean>();
  private readonly materials = new Map<string, Material>();
  private readonly imageIndices = new Map<Image, number>();
  private readonly imagesByName = new Map<string, Image | undefined>();

  constructor(
    private readonly sceneMaterial: MaterialOptions | undefined,
    private readonly files: FileSet,
    /** The fallback material's type: Phong under the caller's lights, so that an intensity of 1 lights it fully. */
    private readonly fallbackType: Material["type"] = "pbr",
  ) {}

  /** Of all that has been resolved so far. */
  get warnings(): string[] {
    const unlit = [...this.isUsedLit].filter(([, isLit]) => !isLit).map(([options]) => options);
    const unusedKeys = LIT_KEYS.filter((key) => unlit.some((options) => options[key] !== undefined));
    const advice = 'does nothing on an unlit material. Leave it out, or give the type "phong" with it.';
    return [...this.textureWarnings, ...unusedKeys.map((key) => `The material key "${key}" ${advice}`)];
  }

  resolve(own: Material, objectMaterial: MaterialOptions | undefined, hasUvs: boolean): Material {
    const top = this.sceneMaterial?.type ? this.sceneMaterial : { ...objectMaterial, ...this.sceneMaterial };
    const image = top.texture === undefined ? undefined : this.image(top.texture, hasUvs);
    const type = [objectMaterial, this.sceneMaterial].reduce(
      impliedType,
      own.isFallback ? this.fallbackType : own.type,
    );
    for (const options of this.sceneMaterial?.type ? [] : [objectMaterial, this.sceneMaterial]) {
      if (options && !this.isUsedLit.get(options)) this.isUsedLit.set(options, type !== "unlit");
    }
    const material = { ...override(top.type ? DEFAULT_MATERIAL : own, top, image), type };
    const textures = Object.entries(material.textures).map(
      ([slot, texture]) => texture && { ...texture, slot, image: this.indexOf(texture.image) },
    );
    const key = JSON.stringify({ ...material, textures: textures.filter(Boolean) });
    const shared = this.materials.get(key) ?? material;
    this.materials.set(key, shared);
    return shared;
  }

  private image(name: string, hasUvs: boolean): Image | undefined {
    if (!this.imagesByName.has(name)) this.imagesByName.set(name, this.files.sideFile(name));
    const image = this.imagesByName.get(name);
    if (image && hasUvs) return image;
    this.textureWarnings.push(
      image ? `The texture ${quote(name)} is left off a mesh that has no uvs.` : missingTexture(name),
    );
    return undefined;
  }

  private indexOf(image: Image): number {
    const index = this.imageIndices.get(image) ?? this.imageIndices.size;
    this.imageIndices.set(image, index);
    return index;
  }
}

/** A key of one reflection model would do nothing on the other, so setting it switches the model. */
function impliedType(type: Material["type"], top: MaterialOptions = {}): Material["type"] {
  if (top.type) return top.type;
  if (PBR_KEYS.some((key) => top[key] !== undefined)) return "pbr";
  return type === "pbr" && PHONG_KEYS.some((key) => top[key] !== undefined) ? "phong" : type;
}

function pbrOf(base: Pbr, { metallic, roughness = base.roughness }: MaterialOptions): Pbr {
  if (metallic === undefined) return { ...base, roughness };
  // The specular-glossiness model has no use for `metallic`.
  return { ...base, metallic, roughness, specularGlossiness: undefined };
}

function override(base: Material, top: MaterialOptions, image: Image | undefined): Material {
  const ambient = rgb(top.ambient) ?? base.ambient;
  return {
    ...base,
    ...colorOf(base, top, image !== undefined),
    emissive: rgb(top.emissive) ?? base.emissive,
    side: top.side ?? base.side,
    specular: rgb(top.specular) ?? base.specular,
    shininess: top.shininess ?? base.shininess,
    highlight: top.highlight ?? base.highlight,
    reflectivity: top.reflectivity ?? base.reflectivity,
    transmission: top.transmission ?? base.transmission,
    ior: top.ior ?? base.ior,
    pbr: pbrOf(base.pbr, top),
    textures: image ? { ...base.textures, color: { image } } : base.textures,
    ...(ambient && { ambient }),
  };
}

function colorOf(base: Material, top: MaterialOptions, gainsTexture: boolean): Pick<Material, "color" | "alphaMode"> {
  // The fallback colour must not tint a texture.
  const own: Rgba = gainsTexture && base.color === FALLBACK_COLOR ? [1, 1, 1, 1] : base.color;
  const [red, green, blue] = top.color ?? own;
  const alpha = top.color?.[3] ?? 1;
  const blends = alpha < 1 || (top.opacity ?? 1) < 1;
  // An opaque material ignores its own alpha, even once an override makes it blend.
  const opacity = top.opacity ?? (blends && base.alphaMode === "opaque" ? 1 : own[3]);
  return { color: [red, green, blue, alpha * opacity], alphaMode: blends ? "blend" : base.alphaMode };
}

function rgb(color: Rgba | undefined): Vec3 | undefined {
  return color && [color[0], color[1], color[2]];
}
