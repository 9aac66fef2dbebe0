// Where the raster engines' glass looks, as in glTF's sample viewer and three.js: the view ray is refracted once, and
// leaves the solid after its stated thickness.
import { log2 } from "../../math/power";
import { max, mul, ONE, saturate, splat, sqrt, sub, times, ZERO } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { MIN_ROUGHNESS } from "../../scene/pbr";
import { View } from "../../scene/view";
import { Packet } from "../batch";
import { square } from "./brdf";

/** Sets `out` to the point `distance` along the refracted view ray, by Snell's law. */
export function exitPoint(packet: Packet, ior: f32, distance: v128, out: Vec3): void {
  const eta: f32 = 1 / ior;
  const NoV = saturate(packet.N.dot(packet.V));
  const cosThetaT = sqrt(max(ZERO, sub(ONE, times(sub(ONE, square(NoV)), eta * eta))));
  out.setScaled(packet.V.x, packet.V.y, packet.V.z, splat(-eta));
  out.setAlong(out, packet.N, sub(times(NoV, eta), cosThetaT));
  out.setAlong(packet.P, out, distance);
}

/** How much the surface scatters what passes through: 0 if it is polished or its index is 1, and at most 1. */
export function frosting(roughness: v128, ior: f32): v128 {
  const strength = Mathf.min(2 * abs(ior - 1), 1);
  return times(max(ZERO, sub(roughness, splat(MIN_ROUGHNESS))), strength / (1 - MIN_ROUGHNESS));
}

/** The base-2 logarithm of the blur's width in pixels. Full frosting spreads a point over the whole picture. */
export function blurLevel(view: View, frosting: v128): v128 {
  return mul(frosting, log2(splat(f32(view.grid.longerSide))));
}
