// A discrete distribution, sampled by inverting its CDF. Unlike an alias table, that keeps stratified numbers
// stratified. A guide table (Chen and Asau, 1974) says where to start the search, so it takes constant expected time.
import { Floats, Ints, values } from "./arrays";
import { max, min, splat, ZERO } from "./simd";

/** The largest float below 1. */
const ONE_MINUS_EPSILON: f32 = 0.99999994;

@unmanaged
export class Distribution {
  /** `count` + 1 values, from 0 to 1. Before `normalize`, the weight of item i is at i + 1. */
  private cdf: Floats;
  /** For each of `guideCount` equal parts of [0, 1), the first item that reaches into it. */
  private guide: Ints;
  /** A power of two, so that multiplying by it is exact. */
  private guideCount: f32;
  private count: i32;

  allocate(count: i32): void {
    const guideCount = 1 << (31 - clz(count));
    this.count = count;
    this.guideCount = f32(guideCount);
    this.cdf = values<f32>(count + 1);
    this.guide = values<i32>(guideCount);
  }

  @inline setWeight(item: i32, weight: f32): void {
    this.cdf[item + 1] = weight;
  }

  /** Call once the weights are set. Returns their sum. If that is zero, all items are equally likely. */
  normalize(): f64 {
    const cdf = this.cdf;
    const count = this.count;
    let total: f64 = 0;
    for (let i = 1; i <= count; i++) total += cdf[i];
    const scale: f64 = 1 / (total > 0 ? total : f64(count));
    let sum: f64 = 0;
    let part = 0;
    cdf[0] = 0;
    for (let i = 1; i <= count; i++) {
      sum += total > 0 ? f64(cdf[i]) : 1;
      const end: f32 = i < count ? f32(sum * scale) : 1;
      cdf[i] = end;
      for (; f32(part) < end * this.guideCount; part++) this.guide[part] = i - 1;
    }
    return total;
  }

  @inline probability(item: i32): f32 {
    return this.cdf[item + 1] - this.cdf[item];
  }

  /** The item whose interval holds u, which must be in [0, 1). */
  @inline find(u: f32): i32 {
    const cdf = this.cdf;
    let item = this.guide[i32(u * this.guideCount)];
    while (cdf[item + 1] <= u) item++;
    return item;
  }

  /** Where u lies in its item's interval, from 0 to 1: a uniform number again. */
  @inline remap(item: i32, u: f32): f32 {
    return (u - this.cdf[item]) / this.probability(item);
  }
}

/** Clamps to [0, 1), and turns NaN into 0. @inline */
export function belowOne(u: v128): v128 {
  return min(splat(ONE_MINUS_EPSILON), max(ZERO, u));
}
