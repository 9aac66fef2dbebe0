// One ray against four triangles, after Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection" (2013).
//
// Space is sheared so that the ray is the z axis. A shared edge then gives both its triangles the same number, with
// opposite signs. Ties go to one side only, so a ray crosses a surface exactly once, even through an edge or a corner.

import { Floats, lanesOf } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { absInt } from "../math/scalar";
import { abs, bitmask, differenceOfProducts, eq, ge, max, min, mul, or, splat, sub, ZERO } from "../math/simd";
import { Leaf } from "./tree";

@unmanaged
export class Ray {
  O: v128;
  /** Of any length. Distances are in steps of it. */
  D: v128;
  /** Nothing further than this counts. */
  reach: f32;
  /** The axis along which the ray moves fastest is z. */
  private axisX: i32;
  private axisY: i32;
  private axisZ: i32;
  private shearX: f32;
  private shearY: f32;
  /** Whether the triangle last given to `distanceTo` is met from behind. */
  meetsBack: bool;

  @inline aim(O: v128, D: v128, reach: f32): void {
    const speed = abs(D);
    const z = xOf(speed) > yOf(speed) ? (xOf(speed) > zOf(speed) ? 0 : 2) : yOf(speed) > zOf(speed) ? 1 : 2;
    this.O = O;
    this.D = D;
    this.reach = reach;
    this.axisX = (1 << z) & 3;
    this.axisY = (1 << this.axisX) & 3;
    this.axisZ = z;
    this.shearX = this.direction[this.axisX] / this.direction[z];
    this.shearY = this.direction[this.axisY] / this.direction[z];
  }

  /** A bit for each triangle that the ray's line goes through. */
  @inline pierced(leaf: Leaf): i32 {
    const az = this.offsets(leaf, 0, this.axisZ);
    const bz = this.offsets(leaf, 1, this.axisZ);
    const cz = this.offsets(leaf, 2, this.axisZ);
    const ax = sub(this.offsets(leaf, 0, this.axisX), mul(splat(this.shearX), az));
    const bx = sub(this.offsets(leaf, 1, this.axisX), mul(splat(this.shearX), bz));
    const cx = sub(this.offsets(leaf, 2, this.axisX), mul(splat(this.shearX), cz));
    const ay = sub(this.offsets(leaf, 0, this.axisY), mul(splat(this.shearY), az));
    const by = sub(this.offsets(leaf, 1, this.axisY), mul(splat(this.shearY), bz));
    const cy = sub(this.offsets(leaf, 2, this.axisY), mul(splat(this.shearY), cz));
    const U = differenceOfProducts(bx, cy, by, cx);
    const V = differenceOfProducts(cx, ay, cy, ax);
    const W = differenceOfProducts(ax, by, ay, bx);
    const least = min(min(U, V), W);
    const most = max(max(U, V), W);
    const lanes = bitmask(or(ge(least, ZERO), ge(ZERO, most)));
    if (lanes === 0) return 0;
    const ties = lanes & bitmask(or(eq(least, ZERO), eq(most, ZERO)));
    return ties === 0 ? lanes : lanes & ~this.lostTies(leaf, ties);
  }

  /**
   * To the plane of one triangle. In doubles the sign is right however near the plane the ray starts, and triangles in
   * one plane come out at one distance.
   */
  @inline distanceTo(leaf: Leaf, lane: i32): f32 {
    const x = f64(leaf.coordinate(0, 0, lane));
    const y = f64(leaf.coordinate(0, 1, lane));
    const z = f64(leaf.coordinate(0, 2, lane));
    const ux = leaf.coordinate(1, 0, lane) - x;
    const uy = leaf.coordinate(1, 1, lane) - y;
    const uz = leaf.coordinate(1, 2, lane) - z;
    const vx = leaf.coordinate(2, 0, lane) - x;
    const vy = leaf.coordinate(2, 1, lane) - y;
    const vz = leaf.coordinate(2, 2, lane) - z;
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const nDotD = nx * this.direction[0] + ny * this.direction[1] + nz * this.direction[2];
    this.meetsBack = nDotD > 0;
    return f32((nx * (x - this.origin[0]) + ny * (y - this.origin[1]) + nz * (z - this.origin[2])) / nDotD);
  }

  @inline private get origin(): Floats {
    return lanesOf<Ray, f32>(this, offsetof<Ray>("O"));
  }
  @inline private get direction(): Floats {
    return lanesOf<Ray, f32>(this, offsetof<Ray>("D"));
  }
  @inline private offsets(leaf: Leaf, corner: i32, axis: i32): v128 {
    return sub(leaf.coordinates(corner, axis), v128.load32_splat(this.origin.addressOf(axis)));
  }

  /** Of the triangles that single precision puts the ray on an edge of, those that it misses. */
  private lostTies(leaf: Leaf, ties: i32): i32 {
    let lost = 0;
    for (; ties !== 0; ties &= ties - 1) {
      const lane = ctz(ties);
      const sides = this.side(leaf, lane, 0, 1) + this.side(leaf, lane, 1, 2) + this.side(leaf, lane, 2, 0);
      if (absInt(sides) !== 3) lost |= 1 << lane;
    }
    return lost;
  }

  /** The exact side of an edge that the ray is on, as if it were moved by (ε, ε²). Zero for an edge seen end-on. */
  private side(leaf: Leaf, lane: i32, from: i32, to: i32): i32 {
    const px = this.sheared(leaf, lane, from, this.axisX, this.shearX);
    const py = this.sheared(leaf, lane, from, this.axisY, this.shearY);
    const qx = this.sheared(leaf, lane, to, this.axisX, this.shearX);
    const qy = this.sheared(leaf, lane, to, this.axisY, this.shearY);
    const area = px * qy - py * qx;
    const decider = area !== 0 ? area : py !== qy ? py - qy : qx - px;
    return i32(decider > 0) - i32(decider < 0);
  }

  /** Rounds exactly as `pierced` does. */
  private sheared(leaf: Leaf, lane: i32, corner: i32, axis: i32, shear: f32): f64 {
    const along = leaf.coordinate(corner, this.axisZ, lane) - this.origin[this.axisZ];
    const across: f32 = leaf.coordinate(corner, axis, lane) - this.origin[axis] - shear * along;
    return f64(across);
  }
}

export const ray = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
