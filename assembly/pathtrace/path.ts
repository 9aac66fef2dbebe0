import { DELTA_PDF } from "../lights/light-sample";
import { Records, Vectors } from "../math/arrays";
import { intX } from "../math/lanes";
import { none } from "../math/none";
import { minInt } from "../math/scalar";
import { madd, splat, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Branch } from "../raytrace/scatter";
import { Material } from "../scene/material";

/** One sample of a pixel: its current ray, whose `weight` is the path's throughput, and what it has gathered. */
@unmanaged
export class Path extends Branch {
  radiance: v128;
  /** The denoiser's guides. */
  albedo: v128;
  normal: v128;
  /** | light kept from the floor | light toward it | 1 if the camera sees an unlit surface | 1 if it sees the floor | */
  extras: v128;
  alpha: f32;
  depth: f32;
  /** How far the ray may go, and then how far it went. */
  t: f32;
  /** The density with which D was drawn, or `DELTA_PDF` if sampling the lights cannot find the same path. */
  pdf: f32;
  /** How far behind O, through panes, D was drawn. */
  lead: f32;
  /** The triangle that the ray leaves, or −1. */
  leftTriangle: i32;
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

  /** Makes it a camera ray that has gathered nothing. */
  @inline start(O: v128, D: v128): void {
    this.O = O;
    this.D = D;
    this.weight = f32x4(1, 1, 1, 0);
    this.isInSolid = false;
    this.medium = none<Material>();
    this.outerMedium = none<Material>();
    this.radiance = ZERO;
    this.albedo = ZERO;
    this.normal = ZERO;
    this.alpha = 0;
    this.depth = 0;
    this.pdf = DELTA_PDF;
    this.lead = 0;
    this.leftTriangle = -1;
    this.isDispersed = false;
    this.isSharp = true;
  }

  /** The point at which D was drawn. */
  @inline get vertex(): v128 {
    return madd(this.D, splat(-this.lead), this.O);
  }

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
  /** From each path's `vertex` to its hit. */
  @inline get distances(): v128 {
    return f32x4(this.a.lead + this.a.t, this.b.lead + this.b.t, this.c.lead + this.c.t, this.d.lead + this.d.t);
  }
  @inline gatherVertices(out: Vec3): void {
    out.gather(this.a.vertex, this.b.vertex, this.c.vertex, this.d.vertex);
  }
}
