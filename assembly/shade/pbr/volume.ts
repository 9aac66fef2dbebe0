// Absorption in a clear solid, as in KHR_materials_volume.
import { exp2 } from "../../math/power";
import { times } from "../../math/simd";
import { Parameter, Pbr } from "../../scene/pbr";
import { world } from "../../scene/world";
import { Packet } from "../batch";

/** The share of each colour that is left after `distance`, by the Beer–Lambert law. */
export function transmittance(absorption: v128, distance: f32): v128 {
  return exp2(times(absorption, -distance));
}

/** The thickness factor at one point, in world units. Used where no ray measures the real one. */
export function thicknessAt(pbr: Pbr, packet: Packet, lane: i32): f32 {
  const corners = world.corners(packet.triangleLanes[lane]);
  const scales = world.thicknessScales;
  const b1 = packet.b1Lanes[lane];
  const b2 = packet.b2Lanes[lane];
  const b0: f32 = 1 - b1 - b2;
  const thickness = pbr.scalar(Parameter.Thickness);
  return thickness * abs<f32>(b0 * scales[corners[0]] + b1 * scales[corners[1]] + b2 * scales[corners[2]]);
}
