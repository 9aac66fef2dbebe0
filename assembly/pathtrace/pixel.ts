// What the path tracer knows of a pixel: sums while samples are added, and means once it is finished.
import { withW, wOf, xOf, yOf, zOf } from "../math/lanes";
import { luminance } from "../math/luminance";
import { add, times, ZERO } from "../math/simd";
import { isFiniteVector } from "../math/vector";
import { Path } from "./path";

/**
 * Colours and depth are premultiplied by alpha, and the floor's shadow by 1 − alpha.
 *
 *                finished                                         while summing
 *     radiance  │ r      │ g        │ b     │ alpha    │
 *     albedo    │ r      │ g        │ b     │ variance │         w: luminance²
 *     normal    │ x      │ y        │ z     │ depth    │
 *     extras    │ shadow │ variance │ unlit │ 0        │         as `Path.extras`
 *
 * Albedo and normal are those of the first surface that is neither a mirror nor clear glass. A variance is that of the
 * mean: of the luminance, or of the shadow. `unlit` is the part of alpha that unlit materials cover.
 */
@unmanaged
export class PathPixel {
  radiance: v128;
  albedo: v128;
  normal: v128;
  extras: v128;

  @inline add(path: Path): void {
    // One overflow would spoil the whole pixel, and the denoiser would spread it.
    const radiance = isFiniteVector(path.radiance) ? path.radiance : ZERO;
    const Y = luminance(radiance);
    this.radiance = add(this.radiance, withW(radiance, path.alpha));
    this.albedo = add(this.albedo, withW(path.albedo, Y * Y));
    this.normal = add(this.normal, withW(path.normal, path.depth));
    this.extras = add(this.extras, path.extras);
  }

  finish(samples: i32): void {
    const share: f32 = 1 / f32(samples);
    const perFreedom: f32 = 1 / f32(max(samples - 1, 1));
    this.radiance = times(this.radiance, share);
    this.normal = times(this.normal, share);
    const albedo = times(this.albedo, share);
    const Y = luminance(this.radiance);
    this.albedo = withW(albedo, max<f32>(0, wOf(albedo) - Y * Y) * perFreedom);

    const extras = times(this.extras, share);
    const blocked: f32 = yOf(extras) > 0 ? xOf(extras) / yOf(extras) : 0;
    const floor = wOf(extras);
    // Samples follow the light, so each is close to a coin that falls on "blocked" or not.
    const variance = floor * floor * max<f32>(0, blocked * (1 - blocked)) * perFreedom;
    this.extras = f32x4(blocked * floor, variance, zOf(extras), 0);
  }
}
