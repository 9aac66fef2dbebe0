/** Rhino's display colours and render materials. */

import { cached } from "../../parsing/cached.js";
import { fallbackMaterial, MIN_GLASS_OPACITY } from "../../scene/materials.js";
import type { Image, Material, Mesh, Texture, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { classicMaterial, isBlack } from "../classic-material.js";
import type { TextureFinder } from "../texture-finder.js";
import { type Color, listOf, type Of, type Rhino } from "./library.js";

/** What an object is drawn with, and what a block hands down to objects that take theirs from their parent. */
export interface Appearance {
  color: Color;
  /** Negative for none. */
  materialIndex: number;
}

const BYTE = 255;
/** The exponent that Rhino's greatest shine of 255 stands for. */
const MAX_EXPONENT = 128;

export class Materials {
  private readonly table: Of<"Material">[];
  private readonly made = new Map<string, Material>();
  private readonly images = new Map<string, Image | undefined>();

  constructor(
    private readonly rhino: Rhino,
    private readonly file: Of<"File3dm">,
    private readonly finder: TextureFinder,
  ) {
    this.table = listOf(file.materials());
  }

  /** A render material wins over the display colour, but not on curves and points. */
  for({ color, materialIndex }: Appearance, mesh: Mesh): Material {
    const source = mesh.kind ? undefined : this.table[materialIndex];
    const key = [source ? materialIndex : Object.values(color), Boolean(mesh.uvs), Boolean(mesh.colors)].join();
    return cached(this.made, key, () => (source ? this.render(source, mesh) : display(linear(color, BYTE), mesh)));
  }

  private render(source: Of<"Material">, mesh: Mesh): Material {
    const pbr = source.physicallyBased();
    const { TextureType } = this.rhino;
    const slot = (...types: Parameters<typeof source.getTexture>[0][]): Texture | undefined => {
      const texture = mesh.uvs && types.map((type) => source.getTexture(type)).find((each) => each?.enabled);
      return texture ? this.texture(texture) : undefined;
    };
    const [color, opacity, bump] = [TextureType.Bitmap, TextureType.Transparency, TextureType.Bump].map((t) => slot(t));
    if (!pbr.supported) return classic(source, { color, opacity, bump }, mesh);

    const { PBR_Metallic, PBR_Roughness, PBR_Emission } = TextureType;
    const [metallic, roughness, emissive] = [PBR_Metallic, PBR_Roughness, PBR_Emission].map((type) => slot(type));
    const material = classicMaterial(
      {
        diffuse: color ? undefined : linear(pbr.baseColor, 1),
        emissive: linear(pbr.emissionColor, 1),
        opacity: Math.max(pbr.opacity, MIN_GLASS_OPACITY),
        textures: { color, opacity, bump, metallic, roughness, emissive },
      },
      mesh,
    );
    const factors = {
      metallic: metallic ? 1 : clamp(pbr.metallic),
      roughness: roughness ? 1 : clamp(pbr.roughness),
      clearcoat: clamp(pbr.clearcoat),
      clearcoatRoughness: clamp(pbr.clearcoatRoughness),
    };
    return { ...material, pbr: { ...material.pbr, ...factors } };
  }

  private texture(source: Of<"Texture">): Texture | undefined {
    const image = source.fileName && cached(this.images, source.fileName, () => this.image(source.fileName));
    if (!image) return undefined;
    const wrap = (mode: unknown) => (mode === this.rhino.TextureUvwWrapping.Clamp ? "clamp" : "repeat");
    const { m00, m01, m03, m10, m11, m13 } = source.uvwTransform;
    // Rhino's v runs upward, so it is flipped before and after.
    const transform = [m00, -m10, -m01, m11, m01 + m03, 1 - m11 - m13];
    const wraps = { wrapU: wrap(source.wrapU), wrapV: wrap(source.wrapV) } as const;
    return transform.every(Number.isFinite) ? { image, ...wraps, transform } : { image, ...wraps };
  }

  private image(path: string): Image | undefined {
    const base64: unknown = this.file.getEmbeddedFileAsBase64(path);
    if (typeof base64 !== "string" || base64 === "") return this.finder.find([path]);
    return { name: path, bytes: Buffer.from(base64, "base64") };
  }
}

/** Black is the default layer's colour, and Rhino does not shade with it either. */
function display(color: Vec3, mesh: Mesh): Material {
  if (mesh.colors || isBlack(color)) return fallbackMaterial(mesh);
  return { ...fallbackMaterial(mesh, [...color, 1]), isFallback: false };
}

/** Rhino's metals and glasses have a black diffuse colour, and keep their own as that of reflection or transparency. */
function classic(source: Of<"Material">, textures: Material["textures"], mesh: Mesh): Material {
  const own = linear(source.diffuseColor, BYTE);
  const isGlass = isBlack(own) && source.transparency > 0.5;
  const isMetal = isBlack(own) && !isGlass && source.reflectivity > 0.5 && !source.fresnelReflections;
  const diffuse = isGlass || isMetal ? linear(isGlass ? source.transparentColor : source.reflectionColor, BYTE) : own;
  const material = classicMaterial(
    {
      // A texture replaces the colour, and is not tinted by it.
      diffuse: textures.color ? undefined : diffuse,
      specular: linear(source.specularColor, BYTE),
      emissive: linear(source.emissionColor, BYTE),
      shininess: (MAX_EXPONENT * source.shine) / BYTE,
      opacity: Math.max(1 - source.transparency, MIN_GLASS_OPACITY),
      isUnlit: source.disableLighting,
      textures,
    },
    mesh,
  );
  return isMetal ? { ...material, pbr: { ...material.pbr, metallic: 1 } } : material;
}

function clamp(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

function linear(color: object, fullScale: number): Vec3 {
  const { r, g, b } = color as Color;
  return [r, g, b].map((value) => srgbToLinear(clamp(value / fullScale))) as Vec3;
}
