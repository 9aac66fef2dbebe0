import { select } from "../math/simd";
import { Vec3 } from "../math/vec3";

/** Stands for the pdf of a punctual light. Its square is finite, and gives it all the weight in any MIS heuristic. */
export const DELTA_PDF: f32 = 1e18;
/** A shadow ray stops at this fraction of the way, so that the light's own surface does not hide it. */
export const SHADOW_REACH: f32 = 0.9995;

/** Four samples of the light that arrives at four points. */
@unmanaged
export class LightSample {
  /** By solid angle. */
  pdf: v128;
  /** How far along L a shadow ray goes. */
  distance: v128;

  /** The unit vector toward the light. */
  @inline get L(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<LightSample>());
  }
  /** The radiance over the pdf. Zero where there is no sample. */
  @inline get weight(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this.L) + offsetof<Vec3>());
  }

  /** Takes the lanes of `mask` from another. */
  @inline merge(mask: v128, other: LightSample): void {
    this.pdf = select(mask, other.pdf, this.pdf);
    this.distance = select(mask, other.distance, this.distance);
    mergeVectors(mask, other.L, this.L);
    mergeVectors(mask, other.weight, this.weight);
  }
}

export const LIGHT_SAMPLE_BYTES = i32(offsetof<LightSample>() + 2 * offsetof<Vec3>());

/** @inline */
export function mergeVectors(mask: v128, from: Vec3, to: Vec3): void {
  to.set(select(mask, from.x, to.x), select(mask, from.y, to.y), select(mask, from.z, to.z));
}
