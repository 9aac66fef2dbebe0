// Owen-scrambled Sobol points: Burley, "Practical Hash-based Owen Scrambling" (2020). Each decision along a path takes
// a point of the first four dimensions, with a shuffle and a scramble of its own.
//
// The pixels of a tile take their turns in one sequence, in Morton order, so a group of pixels is as well stratified
// as one pixel is: Ahmed and Wonka, "Screen-Space Blue-Noise Diffusion of Monte Carlo Sampling Error" (2020).
//
// Scrambling lets each bit depend on those above it, and a multiplication on those below, so bits are kept reversed.
import { Floats, Ints, lanesOf, Vectors } from "../math/arrays";
import { intW, intX, intY, intZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { and, iadd, imul, ishl, isplat, or, times, toFloat } from "../math/simd";
import { Path, Quad } from "./path";

/** A tile's side is 2⁴ pixels. With up to 2¹² samples each, an index has 20 bits. */
const TILE_BITS = 4;
/** An index is looked up in three parts of this many bits. */
const PART_BITS = 7;
const PART_SIZE = 1 << PART_BITS;
const PARTS = 3;

/** For each part of a reversed index, from the top, and each of its values: what it adds to the reversed point. */
const tables = changetype<Vectors>(memory.data(PARTS * PART_SIZE * 16, 16));
const directions = changetype<Vectors>(memory.data(PARTS * PART_BITS * 16, 16));

const REVERSED_NIBBLES = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);

/** Four numbers in [0, 1) for each lane. The first two are the best stratified pair. */
@unmanaged
export class SobolPoint {
  x: v128;
  y: v128;
  z: v128;
  w: v128;

  @inline get zLanes(): Floats {
    return lanesOf<SobolPoint, f32>(this, offsetof<SobolPoint>("z"));
  }
  @inline get wLanes(): Floats {
    return lanesOf<SobolPoint, f32>(this, offsetof<SobolPoint>("w"));
  }

  /** The points of four paths for one decision. Points for different decisions are independent. */
  draw(quad: Quad, decision: i32): void {
    const seeds = i32x4(quad.a.sobolSeed, quad.b.sobolSeed, quad.c.sobolSeed, quad.d.sobolSeed);
    const seed = hash(iadd(seeds, isplat(decision * 0x9e3779b9)));
    const index = permute(i32x4(quad.a.sobolIndex, quad.b.sobolIndex, quad.c.sobolIndex, quad.d.sobolIndex), seed);
    const a = lookUp(intX(index));
    const b = lookUp(intY(index));
    const c = lookUp(intZ(index));
    const d = lookUp(intW(index));
    this.x = scramble(xsOf(a, b, c, d), rotate(seed, 7));
    this.y = scramble(ysOf(a, b, c, d), rotate(seed, 13));
    this.z = scramble(zsOf(a, b, c, d), rotate(seed, 19));
    this.w = scramble(wsOf(a, b, c, d), rotate(seed, 25));
  }
}

/** Gives a path its place in the sequence: sample `sample`, of `samples`, of the pixel (x, y). @inline */
export function seedPath(path: Path, x: i32, y: i32, sample: i32, samples: i32): void {
  const morton = mortonCode(x, y) & ((1 << (2 * TILE_BITS)) - 1);
  path.sobolIndex = intX(reverseBits(isplat(morton * samples + sample)));
  path.sobolSeed = (x >> TILE_BITS) | ((y >> TILE_BITS) << 16);
}

/** Interleaves the low eight bits of x and y. @inline */
export function mortonCode(x: i32, y: i32): i32 {
  let bits = (x & 0xff) | ((y & 0xff) << 16);
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  bits = (bits | (bits << 1)) & 0x55555555;
  return (bits | (bits >> 15)) & 0xffff;
}

/** @inline */
function lookUp(reversedIndex: u32): v128 {
  const first = tables[reversedIndex >> (32 - PART_BITS)];
  const second = tables[PART_SIZE + ((reversedIndex >> (32 - 2 * PART_BITS)) & (PART_SIZE - 1))];
  const third = tables[2 * PART_SIZE + ((reversedIndex >> (32 - 3 * PART_BITS)) & (PART_SIZE - 1))];
  return v128.xor(v128.xor(first, second), third);
}

/** @inline */
function scramble(reversed: v128, seed: v128): v128 {
  return times(toFloat(i32x4.shr_u(reverseBits(permute(reversed, seed)), 8)), 1.0 / 16777216.0);
}

/** A Laine–Karras permutation, with Vegdahl's constants. @inline */
function permute(x: v128, seed: v128): v128 {
  x = iadd(v128.xor(x, imul(x, isplat(0x3d20adea))), seed);
  x = imul(x, or(i32x4.shr_u(seed, 16), isplat(1)));
  x = v128.xor(x, imul(x, isplat(0x05526c56)));
  return v128.xor(x, imul(x, isplat(0x53a22864)));
}

/** Wellons's `lowbias32`. @inline */
function hash(x: v128): v128 {
  x = imul(v128.xor(x, i32x4.shr_u(x, 16)), isplat(0x7feb352d));
  x = imul(v128.xor(x, i32x4.shr_u(x, 15)), isplat(0x846ca68b));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

/** @inline */
function rotate(x: v128, bits: i32): v128 {
  return or(ishl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** @inline */
function reverseBits(x: v128): v128 {
  const bytes = i8x16.shuffle(x, x, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  const nibble = i8x16.splat(15);
  const low = i8x16.swizzle(REVERSED_NIBBLES, and(bytes, nibble));
  const high = i8x16.swizzle(REVERSED_NIBBLES, and(i32x4.shr_u(bytes, 4), nibble));
  return or(ishl(low, 4), high);
}

/** Fills the tables, from Joe and Kuo's polynomials x + 1, x² + x + 1 and x³ + x + 1 and their first numbers. */
export function prepareSobol(): void {
  const v = changetype<Ints>(directions);
  directions[0] = i32x4(1, 1, 1, 1);
  directions[1] = i32x4(2, 3, 3, 3);
  directions[2] = i32x4(4, 5, 6, 4);
  for (let at = 12; at < 4 * PARTS * PART_BITS; at += 4) {
    v[at] = v[at - 4] << 1;
    v[at + 1] = v[at - 3] ^ (v[at - 3] << 1);
    v[at + 2] = v[at - 2] ^ v[at - 6] ^ (v[at - 6] << 2);
    v[at + 3] = v[at - 5] ^ v[at - 9] ^ (v[at - 9] << 3);
  }
  for (let entry = 0; entry < PARTS * PART_SIZE; entry++) {
    let point = isplat(0);
    for (let bit = 0; bit < PART_BITS; bit++) {
      if ((entry >> (PART_BITS - 1 - bit)) & 1)
        point = v128.xor(point, directions[(entry >> PART_BITS) * PART_BITS + bit]);
    }
    tables[entry] = point;
  }
}
