// Accumulates a region's shaded fragments, and resolves them to the picture's 8-bit pixels.
//
//   fragments ──addRadiance──► sums ──resolve──► picture ◄──overlay── wireframe and overlay lines
//                              f32 RGBA,         8-bit RGBA,
//                              one region        straight alpha
//
// The filter is a box: a pixel's sum is the weighted linear radiance of its fragments, with their total weight as its
// coverage. Resolving composites that over the ground shadow and the background, divides alpha out, and only then
// applies the sRGB curve. In any other order, edges get a dark fringe.

import { create } from "../math/arena";
import { Bytes, Floats, Ints, Vectors, values, zeros } from "../math/arrays";
import { intW, intX, intY, intZ, splatW, splatX, splatY, splatZ, withW, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { isNull } from "../math/none";
import {
  add,
  anyTrue,
  div,
  floorToInt,
  iadd,
  imul,
  isplat,
  isub,
  LANE_INDICES,
  lt,
  madd,
  max,
  min,
  mix,
  mul,
  ONE,
  or,
  saturate,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { decodeSrgb, encodeSrgb } from "../math/srgb";
import { Vec3 } from "../math/vec3";
import { View } from "../scene/view";
import { createGroundShadowRows, GroundShadowRows } from "./ground-shadow";
import { packPixels, unpackChannel } from "./pixels";
import { SampleBuffer } from "./sample-buffer";
import { surroundingsAt } from "./surroundings";

/** Keeps sums finite. */
const MAX_RADIANCE: f32 = 1e30;
const MIN_ALPHA: f32 = 1e-6;

const behind = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class Film {
  /** Premultiplied. */
  background: v128;
  /** The background as four 8-bit pixels. */
  backgroundPixels: v128;
  samples: SampleBuffer;
  /** Premultiplied linear light and coverage. All zero between regions. */
  sums: Vectors;
  /** For each pixel, as `sums`: the part of its transparency that is seen through refracting glass. Usually absent. */
  bypassed: Floats;
  /** For each four pixels of the region: whether the picture has them already. All zero between regions. */
  isWritten: Bytes;
  stride: i32;
  picture: Ints;
  /** Null unless there is a ground shadow. */
  private ground: GroundShadowRows;
  /** Null unless the background is the environment. */
  surroundingsView: View;
  /** The background as a pixel, under each of 256 levels of shadow. */
  private shadowedBackground: Ints;
  isSrgb: bool;
  /** Whether any sample of the picture showed a surface. */
  hasContent: bool;

  /** The indices in `sums` of four positions on the picture. */
  @inline pixelsAt(x: v128, y: v128): v128 {
    const row = isub(floorToInt(y), isplat(this.samples.top));
    return iadd(imul(row, isplat(this.stride)), isub(floorToInt(x), isplat(this.samples.left)));
  }

  /** Adds four fragments, one to a lane. Several may share a pixel. */
  @inline addRadiance(pixels: v128, I: Vec3, weight: v128): void {
    const r = mul(clampRadiance(I.x), weight);
    const g = mul(clampRadiance(I.y), weight);
    const b = mul(clampRadiance(I.z), weight);
    const sums = this.sums;
    accumulate(sums.from(intX(pixels)), xsOf(r, g, b, weight));
    accumulate(sums.from(intY(pixels)), ysOf(r, g, b, weight));
    accumulate(sums.from(intZ(pixels)), zsOf(r, g, b, weight));
    accumulate(sums.from(intW(pixels)), wsOf(r, g, b, weight));
  }

  /** Writes four opaque pixels, from (x, y) of the region rightward, straight to the picture. */
  @inline writeRun(x: i32, y: i32, I: Vec3): void {
    this.pictureRow(y).store4(x, this.pack(I.x, I.y, I.z, ONE));
    this.isWritten[(y * this.stride + x) >> 2] = 1;
  }

  /** Composites four sums over the shadow and the background, and packs them as pixels. */
  @inline composite(p0: v128, p1: v128, p2: v128, p3: v128, shadow: v128 = ZERO): v128 {
    const background = this.background;
    const drawn = min(ONE, wsOf(p0, p1, p2, p3));
    const coverage = mix(drawn, ONE, shadow);
    const uncovered = sub(ONE, coverage);
    const alpha = madd(splatW(background), uncovered, coverage);
    const invAlpha = div(ONE, max(splat(MIN_ALPHA), alpha));
    const r = madd(splatX(background), uncovered, xsOf(p0, p1, p2, p3));
    const g = madd(splatY(background), uncovered, ysOf(p0, p1, p2, p3));
    const b = madd(splatZ(background), uncovered, zsOf(p0, p1, p2, p3));
    return this.pack(mul(r, invAlpha), mul(g, invAlpha), mul(b, invAlpha), alpha);
  }

  /** Four pixels from linear light with straight alpha. */
  @inline private pack(r: v128, g: v128, b: v128, alpha: v128): v128 {
    if (!this.isSrgb) return packPixels(saturate(r), saturate(g), saturate(b), alpha);
    return packPixels(encodeSrgb(saturate(r)), encodeSrgb(saturate(g)), encodeSrgb(saturate(b)), alpha);
  }

  @inline private linear(pixels: v128, channel: i32): v128 {
    return this.isSrgb ? decodeSrgb(unpackChannel(pixels, channel)) : unpackChannel(pixels, channel);
  }

  /** One colour as a pixel. */
  encode(color: v128): i32 {
    return intX(this.pack(splatX(color), splatY(color), splatZ(color), ONE));
  }

  /** Composites a picture-sized RGBA image over the resolved picture, in linear light. */
  overlay(lines: Ints): void {
    for (let first = 0, end = this.samples.grid.width * this.samples.grid.height; first < end; first += 4) {
      const over = lines.load4(first);
      if (!anyTrue(over)) continue;
      const under = this.picture.load4(first);
      const coverage = unpackChannel(over, 3);
      const alpha = mix(unpackChannel(under, 3), ONE, coverage);
      const overWeight = div(coverage, max(splat(MIN_ALPHA), alpha));
      const r = mix(this.linear(under, 0), this.linear(over, 0), overWeight);
      const g = mix(this.linear(under, 1), this.linear(over, 1), overWeight);
      const b = mix(this.linear(under, 2), this.linear(over, 2), overWeight);
      this.picture.store4(first, this.pack(r, g, b, alpha));
      this.hasContent = true;
    }
  }

  /** Writes the region's pixels, and clears its sums. */
  resolve(): void {
    if (!isNull(this.surroundingsView)) this.resolveOverSurroundings();
    else if (isNull(this.ground)) this.resolveRows(false);
    else this.resolveRows(true);
    memory.fill(this.isWritten.address, 0, usize(this.stride * this.samples.height) >> 2);
    if (this.bypassed.exists) memory.fill(this.bypassed.address, 0, usize(this.stride * this.samples.height) << 2);
  }

  /** Makes the environment the background. */
  showSurroundings(view: View): void {
    this.surroundingsView = view;
  }

  /** The environment behind four pixels of the region, from (x, y) rightward. The result is reused. */
  surroundingsBehind(x: i32, y: i32): Vec3 {
    const centres = add(splat(f32(this.samples.left + x) + 0.5), LANE_INDICES);
    surroundingsAt(this.surroundingsView, centres, splat(f32(this.samples.top + y) + 0.5), behind);
    return behind;
  }

  private resolveOverSurroundings(): void {
    const width = this.samples.width;
    for (let y = 0, height = this.samples.height; y < height; y++) {
      const out = this.pictureRow(y);
      for (let x = 0, sums = this.sums.from(y * this.stride); x < width; x += 4, sums = sums.from(4)) {
        if (this.isWritten[(y * this.stride + x) >> 2]) continue;
        const uncovered = max(ZERO, sub(ONE, wsOf(sums[0], sums[1], sums[2], sums[3])));
        const weight = isNull(this.ground) ? uncovered : mul(uncovered, sub(ONE, this.shadowAt(x, y)));
        const I = anyTrue(weight) ? this.surroundingsBehind(x, y) : behind;
        const r = madd(clampRadiance(I.x), weight, xsOf(sums[0], sums[1], sums[2], sums[3]));
        const g = madd(clampRadiance(I.y), weight, ysOf(sums[0], sums[1], sums[2], sums[3]));
        const b = madd(clampRadiance(I.z), weight, zsOf(sums[0], sums[1], sums[2], sums[3]));
        writePixels(out.from(x), this.pack(r, g, b, ONE), width - x);
        if (anyTrue(or(or(sums[0], sums[1]), or(sums[2], sums[3])))) this.hasContent = true;
        for (let i = 0; i < 4; i++) sums[i] = ZERO;
      }
    }
  }

  @inline private resolveRows(hasGround: bool): void {
    const width = this.samples.width;
    for (let y = 0, height = this.samples.height; y < height; y++) {
      const out = this.pictureRow(y);
      for (let x = 0, sums = this.sums.from(y * this.stride); x < width; x += 4, sums = sums.from(4)) {
        if (this.isWritten[(y * this.stride + x) >> 2]) continue;
        let pixels = this.backgroundPixels;
        const p0 = sums[0];
        const p1 = sums[1];
        const p2 = sums[2];
        const p3 = sums[3];
        if (anyTrue(or(or(p0, p1), or(p2, p3)))) {
          if (anyTrue(lt(wsOf(p0, p1, p2, p3), ONE)))
            pixels = this.composite(p0, p1, p2, p3, hasGround ? this.shadowUnder(x, y) : ZERO);
          else pixels = this.pack(xsOf(p0, p1, p2, p3), ysOf(p0, p1, p2, p3), zsOf(p0, p1, p2, p3), ONE);
          sums[0] = ZERO;
          sums[1] = ZERO;
          sums[2] = ZERO;
          sums[3] = ZERO;
          this.hasContent = true;
        } else if (hasGround) {
          pixels = this.groundPixels(x, y);
        }
        writePixels(out.from(x), pixels, width - x);
      }
    }
  }

  /** A quicker `resolve`, for a region with no fragments. */
  resolveEmpty(): void {
    if (!isNull(this.ground) || !isNull(this.surroundingsView)) {
      this.resolve();
      return;
    }
    const width = this.samples.width;
    const pixels = this.backgroundPixels;
    for (let y = 0, height = this.samples.height; y < height; y++) {
      const out = this.pictureRow(y);
      for (let x = 0; x < width; x += 4) writePixels(out.from(x), pixels, width - x);
    }
  }

  /** Puts the ground shadow between the background and all that is drawn. */
  enableGroundShadow(view: View): void {
    this.ground = createGroundShadowRows(view);
    this.shadowedBackground = values<i32>(256);
    for (let level = 0; level < 256; level += 4) {
      const shadow = times(add(splat(f32(level)), LANE_INDICES), 1.0 / 255);
      this.shadowedBackground.store4(level, this.composite(ZERO, ZERO, ZERO, ZERO, shadow));
    }
  }

  allowBypass(): void {
    // The backdrop leaves the samples at the last region, which may be shorter than the others.
    this.samples.moveTo(0, 0);
    this.bypassed = zeros<f32>(this.stride * this.samples.height);
  }

  /** Writes the region's sums over the ground shadow and the surroundings to `out`. A full pixel has its `weights`. */
  underlay(weights: Floats, out: Vectors): void {
    for (let y = 0, height = this.samples.height; y < height; y++) {
      for (let x = 0, width = this.samples.width; x < width; x += 4) {
        const sums = this.sums.from(y * this.stride + x);
        const uncovered = max(ZERO, sub(weights.load4(y * this.stride + x), wsOf(sums[0], sums[1], sums[2], sums[3])));
        const shadow = isNull(this.ground) || !anyTrue(uncovered) ? ZERO : mul(uncovered, this.shadowAt(x, y));
        const isOpaque = !isNull(this.surroundingsView) && anyTrue(uncovered);
        const I = isOpaque ? this.surroundingsBehind(x, y) : behind;
        const weight = isOpaque ? sub(uncovered, shadow) : ZERO;
        const r = mul(clampRadiance(I.x), weight);
        const g = mul(clampRadiance(I.y), weight);
        const b = mul(clampRadiance(I.z), weight);
        const alpha = add(shadow, weight);
        const to = out.from(y * this.stride + x);
        to[0] = add(sums[0], xsOf(r, g, b, alpha));
        to[1] = add(sums[1], ysOf(r, g, b, alpha));
        to[2] = add(sums[2], zsOf(r, g, b, alpha));
        to[3] = add(sums[3], wsOf(r, g, b, alpha));
      }
    }
  }

  /** The shadow under four sums. Refracting glass has shown it already, in another place. */
  @inline private shadowUnder(x: i32, y: i32): v128 {
    const shadow = this.shadowAt(x, y);
    if (!this.bypassed.exists) return shadow;
    const sums = this.sums.from(y * this.stride + x);
    const uncovered = max(splat(MIN_ALPHA), sub(ONE, wsOf(sums[0], sums[1], sums[2], sums[3])));
    return mul(shadow, saturate(sub(ONE, div(this.bypassed.load4(y * this.stride + x), uncovered))));
  }

  /** The shadow's alpha, rounded to 8 bits so that `composite` agrees with `shadowedBackground`. */
  @inline private shadowAt(x: i32, y: i32): v128 {
    return times(toFloat(this.shadowLevels(x, y)), 1.0 / 255);
  }

  private shadowLevels(x: i32, y: i32): v128 {
    return toInt(times(this.ground.alphaAt(this.samples.left + x, this.samples.top + y), 255));
  }

  @inline private groundPixels(x: i32, y: i32): v128 {
    const levels = this.shadowLevels(x, y);
    if (!anyTrue(levels)) return this.backgroundPixels;
    const shadowedBackground = this.shadowedBackground;
    return i32x4(
      shadowedBackground[intX(levels)],
      shadowedBackground[intY(levels)],
      shadowedBackground[intZ(levels)],
      shadowedBackground[intW(levels)],
    );
  }

  @inline private pictureRow(y: i32): Ints {
    return this.picture.from((this.samples.top + y) * this.samples.grid.width + this.samples.left);
  }
}

/** @inline */
function accumulate(sum: Vectors, radiance: v128): void {
  sum[0] = add(sum[0], radiance);
}

/** Clamps to a finite range, and turns NaN into 0. @inline */
export function clampRadiance(I: v128): v128 {
  return min(splat(MAX_RADIANCE), max(ZERO, I));
}

/** @inline */
export function writePixels(to: Ints, pixels: v128, count: i32): void {
  if (count >= 4) {
    v128.store(to.address, pixels);
  } else {
    to[0] = intX(pixels);
    if (count > 1) to[1] = intY(pixels);
    if (count > 2) to[2] = intZ(pixels);
  }
}

/** `background` has straight alpha. */
export function createFilm(samples: SampleBuffer, background: v128, isSrgb: bool): Film {
  const film = create<Film>();
  samples.moveTo(0, 0);
  film.samples = samples;
  film.stride = (samples.width + 3) & ~3;
  film.sums = zeros<v128>(film.stride * samples.height);
  film.isWritten = zeros<u8>((film.stride * samples.height) >> 2);
  film.picture = values<i32>(samples.grid.width * samples.grid.height);
  film.isSrgb = isSrgb;
  film.background = mul(withW(background, 1), splatW(background));
  film.backgroundPixels = film.composite(ZERO, ZERO, ZERO, ZERO);
  return film;
}
