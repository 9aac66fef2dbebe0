import { allocateZeroed } from "../math/arena";
import { Records, records, Values } from "../math/arrays";
import { isNull } from "../math/none";
import { MIN_ROUGHNESS, Parameter, Pbr, Slot } from "./pbr";
import { Texture } from "./texture";

export enum Reflection {
  Unlit,
  Phong,
  Blinn,
  Pbr,
}

export enum AlphaMode {
  Opaque,
  Mask,
  Blend,
}

@unmanaged
export class Material {
  color: v128;
  emissive: v128;
  /** In place of `emissive`, where a texture multiplies it. */
  emissiveFactor: v128;
  ambient: v128;
  specular: v128;
  reflection: Reflection;
  shininess: f32;
  reflectivity: f32;
  transmission: f32;
  ior: f32;
  normalScale: f32;
  alphaMode: AlphaMode;
  alphaCutoff: f32;
  /** In pixels, for lines and points; zero for surfaces. A cloud's points may be larger. */
  pixelRadius: f32;
  /** By `Slot`; absent if there are none. */
  textures: Values<Texture>;
  /** Null unless `reflection` is `Pbr`. */
  pbr: Pbr;
  /** The raster engines' glass: a tinted layer, which may also read the backdrop. */
  isBlendedGlass: bool;
  usesSecondUvs: bool;
  /** Without its own, a surface reflects ambient light in its colour. */
  hasAmbient: bool;
  cullsBackFaces: bool;
  hasEyeDome: bool;

  @inline get hasTextures(): bool {
    return this.textures.exists;
  }
  @inline has(slot: Slot): bool {
    return this.hasTextures && !isNull(this.textures[slot]);
  }
  @inline get isLineOrPoint(): bool {
    return this.pixelRadius > 0;
  }
  /** Whether what lies behind can show. */
  @inline get isTransparent(): bool {
    return this.alphaMode !== AlphaMode.Opaque || this.isBlendedGlass;
  }
  /** Whether the ray tracer spawns reflected or refracted rays at it. */
  @inline get spawnsRays(): bool {
    return this.reflectivity > 0 || this.transmission > 0;
  }
  @inline get isAnisotropic(): bool {
    return this.reflection === Reflection.Pbr && this.pbr.scalar(Parameter.Anisotropy) > 0;
  }
  /** Whether light from behind scatters through it. */
  @inline get transmitsDiffusely(): bool {
    return this.reflection === Reflection.Pbr && this.pbr.scalar(Parameter.DiffuseTransmission) > 0;
  }
  @inline get usesTangents(): bool {
    return this.has(Slot.Normal) || this.has(Slot.ClearcoatNormal) || this.isAnisotropic;
  }
  /** Whether it is the boundary of a `pbr` solid that light can enter. */
  @inline get hasVolume(): bool {
    return this.reflection === Reflection.Pbr && (this.transmission > 0 || this.transmitsDiffusely) && !this.pbr.isThin;
  }
  @inline get absorbs(): bool {
    return this.hasVolume && v128.any_true(this.pbr.absorption);
  }
  /** Whether it is glass that the raster engines bend or blur the backdrop through. A polished thin wall does neither. */
  @inline get refracts(): bool {
    return (
      this.isBlendedGlass && this.ior !== 1 && (this.hasVolume || this.pbr.scalar(Parameter.Roughness) > MIN_ROUGHNESS)
    );
  }
  /** Whether it bends each colour by a different angle. */
  @inline get disperses(): bool {
    return this.hasVolume && this.ior > 1 && this.pbr.scalar(Parameter.Dispersion) > 0;
  }
  /** An opaque, untextured Phong or unlit surface, which the shortcuts in shading rely on. */
  @inline get isPlain(): bool {
    return !this.hasTextures && !this.isTransparent && !this.isLineOrPoint && this.reflection !== Reflection.Pbr;
  }
}

export let materials: Records<Material> = changetype<Records<Material>>(0);
export let materialCount = 0;

export function createMaterials(count: i32): void {
  useMaterials(records<Material>(count), count);
}

export function useMaterials(list: Records<Material>, count: i32): void {
  materials = list;
  materialCount = count;
}

export function setMaterial(
  index: i32,
  reflection: Reflection,
  cullsBackFaces: bool,
  r: f32,
  g: f32,
  b: f32,
  a: f32,
): void {
  const material = materials[index];
  material.reflection = reflection;
  material.cullsBackFaces = cullsBackFaces;
  material.color = f32x4(r, g, b, a);
  if (reflection === Reflection.Pbr) material.pbr = changetype<Pbr>(allocateZeroed(Parameter.Count, sizeof<v128>()));
}

export function setEmissive(index: i32, isTextured: bool, r: f32, g: f32, b: f32): void {
  const material = materials[index];
  if (isTextured) material.emissiveFactor = f32x4(r, g, b, 0);
  else material.emissive = f32x4(r, g, b, 0);
}

export function setAmbient(index: i32, r: f32, g: f32, b: f32): void {
  materials[index].ambient = f32x4(r, g, b, 0);
  materials[index].hasAmbient = true;
}

export function setSpecular(index: i32, r: f32, g: f32, b: f32, shininess: f32): void {
  materials[index].specular = f32x4(r, g, b, 0);
  materials[index].shininess = shininess;
}

export function setNormalScale(index: i32, normalScale: f32): void {
  materials[index].normalScale = normalScale;
}

export function setOptics(index: i32, reflectivity: f32, transmission: f32, ior: f32): void {
  materials[index].reflectivity = reflectivity;
  materials[index].transmission = transmission;
  materials[index].ior = ior;
}

export function setAlphaMode(index: i32, alphaMode: AlphaMode, alphaCutoff: f32, pixelRadius: f32): void {
  materials[index].alphaMode = alphaMode;
  materials[index].alphaCutoff = alphaCutoff;
  materials[index].pixelRadius = pixelRadius;
}
