// KHR_materials_volume: the thickness of a clear solid, and what it absorbs.
import { lanesOf } from "../../math/arrays";
import { exp2 } from "../../math/power";
import { ONE, times } from "../../math/simd";
import { Material } from "../../scene/material";
import { Layer, Parameter, Pbr, Slot } from "../../scene/pbr";
import { world } from "../../scene/world";
import { Packet } from "../batch";
import { sampleSlot } from "./sample-slot";

@unmanaged
class Volume {
  /** The green of the thickness texture, or 1. */
  thicknessTexel: v128;
}

export function readVolume(material: Material, packet: Packet): void {
  packet.layer<Volume>(Layer.Volume).thicknessTexel = sampleSlot(material, Slot.Thickness, packet)
    ? packet.texel.y
    : ONE;
}

/** The share of each colour that is left after `distance`, by the Beer–Lambert law. */
export function transmittance(absorption: v128, distance: f32): v128 {
  return exp2(times(absorption, -distance));
}

/** The stated thickness at one point, in world units. Used where no ray measures the real one. */
export function thicknessAt(pbr: Pbr, packet: Packet, lane: i32): f32 {
  const corners = world.corners(packet.triangleLanes[lane]);
  const scales = world.thicknessScales;
  const b1 = packet.b1Lanes[lane];
  const b2 = packet.b2Lanes[lane];
  const b0: f32 = 1 - b1 - b2;
  const texels = lanesOf<Volume, f32>(packet.layer<Volume>(Layer.Volume), offsetof<Volume>("thicknessTexel"));
  const thickness = pbr.scalar(Parameter.Thickness) * texels[lane];
  return thickness * abs<f32>(b0 * scales[corners[0]] + b1 * scales[corners[1]] + b2 * scales[corners[2]]);
}
