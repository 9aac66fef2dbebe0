// The core's table of material parameters, texture slots and layers. The server finds the first two by name, from its
// own table in server/scene/material.

/** Below this a highlight is too small for single precision, and for any pixel. */
export const MIN_ROUGHNESS: f32 = 0.05;

/** glTF's metallic-roughness factors and those of its extensions. */
export enum Parameter {
  Metallic,
  Roughness,
  OcclusionStrength,
  SpecularFactor,
  /** The dielectric's reflectance at normal incidence, from the index of refraction and the specular colour. */
  F0,
  Clearcoat,
  ClearcoatRoughness,
  ClearcoatNormalScale,
  SheenColor,
  SheenRoughness,
  Anisotropy,
  /** The cosine and sine of the anisotropy's rotation. */
  AnisotropyDirection,
  Iridescence,
  IridescenceIor,
  IridescenceThicknessMinimum,
  IridescenceThicknessMaximum,
  DiffuseTransmission,
  DiffuseTransmissionColor,
  /** In the mesh's units. */
  Thickness,
  /** How many times each colour is halved in a unit of distance through the solid. */
  Absorption,
  /** 20 over the Abbe number. */
  Dispersion,
  Count,
}

/** What a material can have a texture for. */
export enum Slot {
  Color,
  Opacity,
  Emissive,
  Normal,
  Occlusion,
  MetallicRoughness,
  Metallic,
  Roughness,
  Specular,
  SpecularColor,
  SpecularGlossiness,
  Clearcoat,
  ClearcoatRoughness,
  ClearcoatNormal,
  SheenColor,
  SheenRoughness,
  Anisotropy,
  Iridescence,
  IridescenceThickness,
  DiffuseTransmission,
  DiffuseTransmissionColor,
  Transmission,
  Thickness,
  Count,
}

/** The features that keep a record of their own in each packet. */
export enum Layer {
  Volume,
  Anisotropy,
  Iridescence,
  DiffuseTransmission,
  Sheen,
  Clearcoat,
  GreyKey,
  Count,
}

/**
 * A `pbr` material's parameters: one vector each, in the order of `Parameter`.
 *
 *     a colour  | r | g | b | 0 |
 *     a scalar  | x | 0 | 0 | 0 |
 */
@unmanaged
export class Pbr {
  @inline set(parameter: Parameter, value: v128): void {
    v128.store(this.addressOf(parameter), value);
  }
  @inline color(parameter: Parameter): v128 {
    return v128.load(this.addressOf(parameter));
  }
  @inline scalar(parameter: Parameter): f32 {
    return load<f32>(this.addressOf(parameter));
  }

  @inline get specular(): f32 {
    return this.scalar(Parameter.SpecularFactor);
  }
  @inline get absorption(): v128 {
    return this.color(Parameter.Absorption);
  }
  /** A thin wall does not refract. */
  @inline get isThin(): bool {
    return this.scalar(Parameter.Thickness) === 0;
  }

  @inline private addressOf(parameter: Parameter): usize {
    return changetype<usize>(this) + usize(parameter) * sizeof<v128>();
  }
}
