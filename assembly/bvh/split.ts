// Splits a range of triangles in two by the binned surface area heuristic (SAH), on three axes at once: Wald, "On Fast
// Construction of SAH-based Bounding Volume Hierarchies" (2007).

import { Records } from "../math/arrays";
import { intX, intY, intZ, xOf, yOf, zOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import {
  add,
  and,
  anyTrue,
  bitmask,
  div,
  gt,
  ILANE_INDICES,
  iadd,
  ieq,
  igt,
  ishr,
  isplat,
  lt,
  madd,
  max,
  min,
  mul,
  select,
  splat,
  sub,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";

const MAX_BINS = 16;
/** A split is chosen from at most this many triangles, evenly spaced in the range. */
const SAMPLE_SIZE = 256;
/** Centres that are closer together than this cannot be told apart. */
const MIN_EXTENT: f32 = 1e-30;

@unmanaged
export class Box {
  low: v128;
  high: v128;

  @inline set(low: v128, high: v128): void {
    this.low = low;
    this.high = high;
  }
  @inline clear(): void {
    this.set(splat(Infinity), splat(-Infinity));
  }
  @inline grow(low: v128, high: v128): void {
    this.set(min(this.low, low), max(this.high, high));
  }
}

/** A range of boxes, with their bounds and the bounds of their centres. A centre is kept doubled, as low + high. */
@unmanaged
export class BoxRange {
  low: v128;
  high: v128;
  lowCentre: v128;
  highCentre: v128;
  first: i32;
  end: i32;
  /** Half the area of the bounds. */
  area: f32;
  /** Keeps the next record's vectors aligned. */
  padding: i32;

  @inline get count(): i32 {
    return this.end - this.first;
  }

  setBounds(boxes: Records<Box>, first: i32, end: i32): void {
    let low = splat(Infinity);
    let high = splat(-Infinity);
    let lowCentre = low;
    let highCentre = high;
    for (let i = first; i < end; i++) {
      const box = boxes[i];
      const centre = add(box.low, box.high);
      low = min(low, box.low);
      high = max(high, box.high);
      lowCentre = min(lowCentre, centre);
      highCentre = max(highCentre, centre);
    }
    const size = sub(high, low);
    this.low = low;
    this.high = high;
    this.lowCentre = lowCentre;
    this.highCentre = highCentre;
    this.first = first;
    this.end = end;
    this.area = xOf(size) * (yOf(size) + zOf(size)) + yOf(size) * zOf(size);
  }
}

/** The bin of one index, on each of the three axes: its bounds, and its count of triangles. */
@unmanaged
class Bin {
  lowX: v128;
  highX: v128;
  lowY: v128;
  highY: v128;
  lowZ: v128;
  highZ: v128;
  counts: v128;
  /** The SAH cost of this bin and all after it together. */
  costs: v128;

  @inline box(axis: i32): Box {
    return changetype<Records<Box>>(this)[axis];
  }

  @inline clear(): void {
    this.box(0).clear();
    this.box(1).clear();
    this.box(2).clear();
    this.counts = ZERO;
  }

  @inline add(axis: i32, low: v128, high: v128): void {
    const count = changetype<usize>(this) + offsetof<Bin>("counts") + 4 * axis;
    this.box(axis).grow(low, high);
    store<i32>(count, load<i32>(count) + 1);
  }

  @inline merge(other: Bin): void {
    this.box(0).grow(other.lowX, other.highX);
    this.box(1).grow(other.lowY, other.highY);
    this.box(2).grow(other.lowZ, other.highZ);
    this.counts = iadd(this.counts, other.counts);
  }

  /** Area times the number of leaves, for each axis. NaN where there is nothing, so that it is never chosen. */
  @inline cost(): v128 {
    sizes.gather(sub(this.highX, this.lowX), sub(this.highY, this.lowY), sub(this.highZ, this.lowZ), ZERO);
    const areas = madd(sizes.x, add(sizes.y, sizes.z), mul(sizes.y, sizes.z));
    return mul(areas, toFloat(ishr(iadd(this.counts, isplat(3)), 2)));
  }
}

const bins = changetype<Records<Bin>>(memory.data(MAX_BINS * offsetof<Bin>(), 16));
const swept = changetype<Bin>(memory.data(offsetof<Bin>(), 16));
const sizes = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
function binsOf(low: v128, high: v128, origin: v128, scale: v128): v128 {
  return toInt(madd(sub(add(low, high), origin), scale, splat(-0.499)));
}

/** Reorders the range and gives where its second part starts. Neither part is empty. */
export function splitBySah(boxes: Records<Box>, range: BoxRange): i32 {
  const binCount = minInt(MAX_BINS, 4 + (range.count >> 3));
  const extent = sub(range.highCentre, range.lowCentre);
  const scale = and(div(splat(0.99 * f32(binCount)), extent), gt(extent, splat(MIN_EXTENT)));
  const step = 1 + range.count / SAMPLE_SIZE;
  fillBins(boxes, range, binCount, scale, step);
  let limits = findBestSplit(binCount);
  if (step > 1 && !anyTrue(limits)) {
    // The sample missed the few triangles that lie apart.
    fillBins(boxes, range, binCount, scale, 1);
    limits = findBestSplit(binCount);
  }
  return bitmask(igt(limits, ZERO)) === 0 ? splitInHalf(range) : partition(boxes, range, scale, limits);
}

/** @inline */
export function splitInHalf(range: BoxRange): i32 {
  return range.first + (((range.count >> 1) + 3) & ~3);
}

function fillBins(boxes: Records<Box>, range: BoxRange, binCount: i32, scale: v128, step: i32): void {
  const origin = range.lowCentre;
  for (let i = 0; i < binCount; i++) bins[i].clear();
  for (let i = range.first, end = range.end; i < end; i += step) {
    const low = boxes[i].low;
    const high = boxes[i].high;
    const index = binsOf(low, high, origin, scale);
    bins[intX(index)].add(0, low, high);
    bins[intY(index)].add(1, low, high);
    bins[intZ(index)].add(2, low, high);
  }
}

/** How many bins go to the first part, in the lane of the best axis. The other lanes are zero. */
function findBestSplit(binCount: i32): v128 {
  swept.clear();
  for (let i = binCount - 1; i > 0; i--) {
    swept.merge(bins[i]);
    bins[i].costs = swept.cost();
  }
  let minCosts = splat(Infinity);
  let splits = ZERO;
  swept.clear();
  for (let i = 1; i < binCount; i++) {
    swept.merge(bins[i - 1]);
    const costs = add(swept.cost(), bins[i].costs);
    splits = select(lt(costs, minCosts), isplat(i), splits);
    minCosts = min(minCosts, costs);
  }
  const axis = xOf(minCosts) <= Mathf.min(yOf(minCosts), zOf(minCosts)) ? 0 : yOf(minCosts) <= zOf(minCosts) ? 1 : 2;
  return and(splits, ieq(isplat(axis), ILANE_INDICES));
}

/** Lomuto's partition. It swaps every time, since a branch here could not be predicted. */
function partition(boxes: Records<Box>, range: BoxRange, scale: v128, limits: v128): i32 {
  const origin = range.lowCentre;
  let middle = range.first;
  for (let i = middle, end = range.end; i < end; i++) {
    const low = boxes[i].low;
    const high = boxes[i].high;
    boxes[i].set(boxes[middle].low, boxes[middle].high);
    boxes[middle].set(low, high);
    middle += i32((bitmask(igt(limits, binsOf(low, high, origin, scale))) & 0b111) !== 0);
  }
  return middle;
}
