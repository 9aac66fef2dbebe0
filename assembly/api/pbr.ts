// A `pbr` material's factors. `setPbr` comes first.
import { create } from "../math/arena";
import { materials } from "../scene/material";
import { Pbr } from "../scene/pbr";

/** (r, g, b) is the dielectric's reflectance head-on. */
export function setPbr(index: i32, metallic: f32, roughness: f32, specular: f32, r: f32, g: f32, b: f32): void {
  const pbr = create<Pbr>();
  pbr.metallic = metallic;
  pbr.roughness = roughness;
  pbr.specular = specular;
  pbr.F0 = f32x4(r, g, b, 0);
  materials[index].pbr = pbr;
}

export function setOcclusionStrength(index: i32, occlusionStrength: f32): void {
  materials[index].pbr.occlusionStrength = occlusionStrength;
}

export function setClearcoat(index: i32, clearcoat: f32, roughness: f32, normalScale: f32): void {
  const pbr = materials[index].pbr;
  pbr.clearcoat = clearcoat;
  pbr.clearcoatRoughness = roughness;
  pbr.clearcoatNormalScale = normalScale;
}

export function setSheen(index: i32, roughness: f32, r: f32, g: f32, b: f32): void {
  const pbr = materials[index].pbr;
  pbr.sheenRoughness = roughness;
  pbr.sheenColor = f32x4(r, g, b, 0);
  pbr.hasSheen = r + g + b > 0;
}

/**
 * `isBlended` asks for the raster engines' glass, which is a tinted layer and bends nothing behind it. (r, g, b) is
 * `Pbr.absorption`.
 */
export function setVolume(index: i32, isBlended: bool, thickness: f32, r: f32, g: f32, b: f32): void {
  materials[index].isBlendedGlass = isBlended;
  materials[index].pbr.thickness = thickness;
  materials[index].pbr.isThin = thickness === 0;
  materials[index].pbr.absorption = f32x4(r, g, b, 0);
}
