// Ambient occlusion and the ground shadow. Each lasts until it is cleared, and its memory must last as long.
import { computeAmbientOcclusion } from "../occlusion/ambient";
import { View } from "../scene/view";

export { clearGround } from "../film/ground-shadow";
export { mapGroundShadow } from "../occlusion/ground";
export { clearOcclusion } from "../shade/occlusion";

/** See `computeAmbientOcclusion`. */
export function mapAmbientOcclusion(
  view: usize,
  reach: f32,
  scale: f32,
  width: i32,
  height: i32,
  keyX: f32,
  keyY: f32,
  keyZ: f32,
  keyShadow: f32,
): void {
  computeAmbientOcclusion(changetype<View>(view), reach, scale, width, height, f32x4(keyX, keyY, keyZ, keyShadow));
}
