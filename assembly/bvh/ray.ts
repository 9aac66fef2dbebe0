// A ray, and its test against four triangles: Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection" (2013).
//
// Space is sheared so that the ray is the z axis. The two triangles at a shared edge then get the same edge function,
// with opposite signs. Ties go to one side only, so a ray crosses a surface exactly once, even at an edge or a vertex.

import { Floats, lanesOf } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { absInt } from "../math/scalar";
import {
  abs,
  andNot,
  bitmask,
  differenceOfProducts,
  eq,
  ge,
  ieq,
  isplat,
  max,
  min,
  mul,
  or,
  splat,
  sub,
  ZERO,
} from "../math/simd";
import { Leaf } from "./tree";

/** The points O + t·D, for t from 0 to `tMax`. */
@unmanaged
export class Ray {
  O: v128;
  /** Need not be of unit length. */
  D: v128;
  tMax: f32;
  /** A permutation of the axes, in which `kz` is the largest component of D. */
  private kx: i32;
  private ky: i32;
  private kz: i32;
  /** The shear that takes D onto the z axis. */
  private Sx: f32;
  private Sy: f32;
  /** A triangle that is never hit, or −1. `set` clears it. Naming the one that the ray leaves saves finding its t. */
  ignored: i32;

  @inline set(O: v128, D: v128, tMax: f32): void {
    const absD = abs(D);
    const kz = xOf(absD) > yOf(absD) ? (xOf(absD) > zOf(absD) ? 0 : 2) : yOf(absD) > zOf(absD) ? 1 : 2;
    this.O = O;
    this.D = D;
    this.tMax = tMax;
    this.ignored = -1;
    // (1 << k) & 3 is (k + 1) mod 3.
    this.kx = (1 << kz) & 3;
    this.ky = (1 << this.kx) & 3;
    this.kz = kz;
    this.Sx = this.direction[this.kx] / this.direction[kz];
    this.Sy = this.direction[this.ky] / this.direction[kz];
  }

  /** O, indexed by axis. */
  @inline get origin(): Floats {
    return lanesOf<Ray, f32>(this, offsetof<Ray>("O"));
  }
  /** D, indexed by axis. */
  @inline get direction(): Floats {
    return lanesOf<Ray, f32>(this, offsetof<Ray>("D"));
  }

  /** A bit for each triangle of the leaf that the ray's line goes through, at any t. */
  @inline intersectLeaf(leaf: Leaf): i32 {
    const az = this.translated(leaf, 0, this.kz);
    const bz = this.translated(leaf, 1, this.kz);
    const cz = this.translated(leaf, 2, this.kz);
    const ax = sub(this.translated(leaf, 0, this.kx), mul(splat(this.Sx), az));
    const bx = sub(this.translated(leaf, 1, this.kx), mul(splat(this.Sx), bz));
    const cx = sub(this.translated(leaf, 2, this.kx), mul(splat(this.Sx), cz));
    const ay = sub(this.translated(leaf, 0, this.ky), mul(splat(this.Sy), az));
    const by = sub(this.translated(leaf, 1, this.ky), mul(splat(this.Sy), bz));
    const cy = sub(this.translated(leaf, 2, this.ky), mul(splat(this.Sy), cz));
    const U = differenceOfProducts(bx, cy, by, cx);
    const V = differenceOfProducts(cx, ay, cy, ax);
    const W = differenceOfProducts(ax, by, ay, bx);
    const minEdge = min(min(U, V), W);
    const maxEdge = max(max(U, V), W);
    const isIgnored = ieq(leaf.triangleLanes, isplat(this.ignored));
    const lanes = bitmask(andNot(or(ge(minEdge, ZERO), ge(ZERO, maxEdge)), isIgnored));
    if (lanes === 0) return 0;
    const ties = lanes & bitmask(or(eq(minEdge, ZERO), eq(maxEdge, ZERO)));
    return ties === 0 ? lanes : lanes & ~this.missesAmongTies(leaf, ties);
  }

  /** One coordinate of one corner of the four triangles, relative to O. */
  @inline private translated(leaf: Leaf, corner: i32, axis: i32): v128 {
    return sub(leaf.coordinates(corner, axis), v128.load32_splat(this.origin.addressOf(axis)));
  }

  /** `ties` are triangles with an edge function of zero in single precision. Gives those that the ray misses. */
  private missesAmongTies(leaf: Leaf, ties: i32): i32 {
    let misses = 0;
    for (; ties !== 0; ties &= ties - 1) {
      const lane = ctz(ties);
      const signs = this.edgeSign(leaf, lane, 0, 1) + this.edgeSign(leaf, lane, 1, 2) + this.edgeSign(leaf, lane, 2, 0);
      if (absInt(signs) !== 3) misses |= 1 << lane;
    }
    return misses;
  }

  /**
   * The exact sign of an edge function, or zero for an edge seen end-on. A tie is broken as if the ray were moved by
   * (ε, ε²): Edelsbrunner and Mücke, "Simulation of Simplicity" (1990).
   */
  private edgeSign(leaf: Leaf, lane: i32, from: i32, to: i32): i32 {
    const px = this.sheared(leaf, lane, from, this.kx, this.Sx);
    const py = this.sheared(leaf, lane, from, this.ky, this.Sy);
    const qx = this.sheared(leaf, lane, to, this.kx, this.Sx);
    const qy = this.sheared(leaf, lane, to, this.ky, this.Sy);
    const area = px * qy - py * qx;
    const perturbed = area !== 0 ? area : py !== qy ? py - qy : qx - px;
    return i32(perturbed > 0) - i32(perturbed < 0);
  }

  /** One sheared coordinate, rounded exactly as in `intersectLeaf`. */
  private sheared(leaf: Leaf, lane: i32, corner: i32, axis: i32, shear: f32): f64 {
    const z = leaf.coordinate(corner, this.kz, lane) - this.origin[this.kz];
    const coordinate: f32 = leaf.coordinate(corner, axis, lane) - this.origin[axis] - shear * z;
    return f64(coordinate);
  }
}
