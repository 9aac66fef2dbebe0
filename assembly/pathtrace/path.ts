import { Records, Vectors } from "../math/arrays";
import { intX } from "../math/lanes";
import { minInt } from "../math/scalar";
import { madd } from "../math/simd";
import { Branch } from "../raytrace/scatter";

/** One sample of a pixel: its current ray, whose `weight` is the path's throughput, and what it has gathered. */
@unmanaged
export class Path extends Branch {
  radiance: v128;
  /** The denoiser's guides. */
  albedo: v128;
  normal: v128;
  /** | light kept from the floor | light toward the floor | 1 if the camera sees an unlit surface | floor's weight | */
  extras: v128;
  alpha: f32;
  depth: f32;
  /** How far the ray may go, and then how far it went. */
  t: f32;
  /** The density with which D was drawn, or `DELTA_PDF` if sampling the lights cannot find the same path. */
  pdf: f32;
  /** Decides which blended surfaces the ray passes. */
  uAlpha: f32;
  /** Which point of which scrambled sequence the path takes its numbers from. */
  sobolIndex: u32;
  sobolSeed: u32;
  /** The pixel's place among those being traced. */
  pixel: i32;
  /** The one colour that the path keeps if dispersion splits it, and whether that has happened. */
  keptChannel: i32;
  isDispersed: bool;
  /** Whether it has met only mirrors and clear glass so far. */
  isSharp: bool;

  @inline collect(light: v128): void {
    this.radiance = madd(this.weight, light, this.radiance);
  }
}

/** Four paths, one for each lane of a packet. Lanes past `count` repeat the last path. */
@unmanaged
export class Quad {
  a: Path;
  b: Path;
  c: Path;
  d: Path;
  count: i32;

  /** Takes up to four of the keys from `first` to `end`. A key has its path's index in the first lane. */
  @inline load(paths: Records<Path>, keys: Vectors, first: i32, end: i32): void {
    this.a = paths[intX(keys[first])];
    this.b = paths[intX(keys[minInt(first + 1, end - 1)])];
    this.c = paths[intX(keys[minInt(first + 2, end - 1)])];
    this.d = paths[intX(keys[minInt(first + 3, end - 1)])];
    this.count = minInt(end - first, 4);
  }

  @inline at(lane: i32): Path {
    return load<Path>(changetype<usize>(this) + usize(lane) * sizeof<usize>());
  }

  @inline get pdfs(): v128 {
    return f32x4(this.a.pdf, this.b.pdf, this.c.pdf, this.d.pdf);
  }
  @inline get distances(): v128 {
    return f32x4(this.a.t, this.b.t, this.c.t, this.d.t);
  }
}
