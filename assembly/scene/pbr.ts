/** glTF's metallic-roughness factors and those of its extensions, under their glTF names. */
@unmanaged
export class Pbr {
  /** The dielectric's reflectance head-on, from the index of refraction and the specular colour. */
  F0: v128;
  sheenColor: v128;
  /** How many times each colour is halved in a unit of distance through the solid. */
  absorption: v128;
  metallic: f32;
  roughness: f32;
  specular: f32;
  occlusionStrength: f32;
  clearcoat: f32;
  clearcoatRoughness: f32;
  clearcoatNormalScale: f32;
  sheenRoughness: f32;
  /** In the mesh's units. */
  thickness: f32;
  hasSheen: bool;
  /** A thin wall does not bend light. */
  isThin: bool;
}
