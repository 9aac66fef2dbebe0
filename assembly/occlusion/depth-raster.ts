// A rasterizer for depth alone, straight into a small map that stays in the cache. It needs no bins, no triangle
// indices and no fill rule, since it does no harm if two triangles both cover a texel on their shared edge.
//
// Most triangles of a dense mesh lie between texel centres. Each vertex gets the code of the square of centres that it
// is in, and a triangle whose corners are all in one row or one column of squares is dropped on those codes alone.

import { mark, release } from "../math/arena";
import { Floats, Ints, lanesOf, values } from "../math/arrays";
import { intW, intX, intY, intZ, reduceMax, reduceMin, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import {
  ALL_LANES,
  abs,
  add,
  and,
  bitmask,
  differenceOfProducts,
  div,
  dot3,
  floor,
  ge,
  gt,
  igt,
  imax,
  isplat,
  LANE_INDICES,
  lt,
  madd,
  max,
  min,
  mul,
  neg,
  ONE,
  or,
  pair,
  select,
  splat,
  sub,
  times,
  toInt,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { LinearForm, View } from "../scene/view";
import { Part, world } from "../scene/world";

/** Further from the map than this many texels, single precision no longer places an edge well. */
const GUARD_BAND: f32 = 2048;
/** Added to each barycentric, so that rounding leaves no crack along an edge that runs through texel centres. */
const OVERLAP: f32 = 2e-5;
/** Moves everything left and up, so that a centre on an outline is covered as the top-left rule would have it. */
const NUDGE = 1.0 / 512;
/** Triangles are sifted this many at a time. */
const BLOCK = 512;
/** Up to this width, testing every texel of the box is quicker than finding each row's span. */
const MAX_BOX_WIDTH = 12;

/** A `LinearForm` in single precision, for four points. */
@unmanaged
class Form {
  a: v128;
  b: v128;
  c: v128;
  d: v128;

  /** `form` · `scale` + `W` · `shift` */
  set(form: LinearForm, scale: f64, W: LinearForm, shift: f64): void {
    this.a = splat(f32(form.a * scale + W.a * shift));
    this.b = splat(f32(form.b * scale + W.b * shift));
    this.c = splat(f32(form.c * scale + W.c * shift));
    this.d = splat(f32(form.d * scale + W.d * shift));
  }

  @inline at(P: Vec3): v128 {
    return add(dot3(this.a, this.b, this.c, P.x, P.y, P.z), this.d);
  }
}

/** For four triangles, a value at the first texel of the box, and its change to the right and down. */
@unmanaged
class Plane {
  first: v128;
  perX: v128;
  perY: v128;

  @inline set(first: v128, perX: v128, perY: v128): void {
    this.first = first;
    this.perX = perX;
    this.perY = perY;
  }

  /** The barycentric that is 0 on the edge from p to q, which are relative to the box. */
  @inline setEdge(p: Vec3, q: Vec3, perArea: v128): void {
    const perX = sub(p.y, q.y);
    const perY = sub(q.x, p.x);
    const first = madd(differenceOfProducts(p.x, q.y, p.y, q.x), perArea, splat(OVERLAP));
    this.set(first, mul(perX, perArea), mul(perY, perArea));
  }

  /** The four triangles' values at the first texel, or one beside it. */
  @inline near(isRight: bool, isLower: bool): v128 {
    const inRow = isRight ? add(this.first, this.perX) : this.first;
    return isLower ? add(inRow, this.perY) : inRow;
  }

  @inline firstOf(lane: i32): v128 {
    return v128.load32_splat(changetype<Floats>(this).addressOf(lane), offsetof<Plane>("first"));
  }
  @inline perXOf(lane: i32): v128 {
    return v128.load32_splat(changetype<Floats>(this).addressOf(lane), offsetof<Plane>("perX"));
  }
  @inline perYOf(lane: i32): v128 {
    return v128.load32_splat(changetype<Floats>(this).addressOf(lane), offsetof<Plane>("perY"));
  }
  /** One triangle's values at texels (x, y) of its box. */
  @inline at(lane: i32, x: v128, y: v128): v128 {
    return madd(this.perXOf(lane), x, madd(this.perYOf(lane), y, this.firstOf(lane)));
  }
}

/** The texels that four triangles may cover: the index of the first, and how many columns and rows follow it. */
@unmanaged
class Boxes {
  start: v128;
  lastColumn: v128;
  lastRow: v128;
}

// The projection, to texels whose centres are at whole numbers.
const X = changetype<Form>(memory.data(offsetof<Form>(), 16));
const Y = changetype<Form>(memory.data(offsetof<Form>(), 16));
const W = changetype<Form>(memory.data(offsetof<Form>(), 16));
const T = changetype<Form>(memory.data(offsetof<Form>(), 16));
// Four triangles: their corners as (x, y, invW), barycentrics, invW and boxes.
const a = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const b = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const c = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const b0 = changetype<Plane>(memory.data(offsetof<Plane>(), 16));
const b1 = changetype<Plane>(memory.data(offsetof<Plane>(), 16));
const b2 = changetype<Plane>(memory.data(offsetof<Plane>(), 16));
const invW = changetype<Plane>(memory.data(offsetof<Plane>(), 16));
const boxes = changetype<Boxes>(memory.data(offsetof<Boxes>(), 16));
const sifted = changetype<Ints>(memory.data(4 * (BLOCK + 4), 16));

/**
 * Raises each texel of `opaque`, and of `transparent` if it exists, to the invW of the nearest such surface. Returns
 * false, having drawn nothing, if the view needs clipping. A surface that reaches the map's edge needs a border there.
 */
export function rasterizeDepths(view: View, opaque: Floats, transparent: Floats, stride: i32): bool {
  X.set(view.X, 1 / SUBPIXELS, view.W, 0.5 * (view.grid.width - 1) - NUDGE);
  Y.set(view.Y, 1 / SUBPIXELS, view.W, 0.5 * (view.grid.height - 1) - NUDGE);
  W.set(view.W, 1, view.W, 0);
  T.set(view.T, 1, view.W, 0);
  const scratch = mark();
  const squares = values<i32>(world.vertexCount);
  const fits = findSquares(view, squares);
  for (let i = 0; fits && i < world.parts.length; i++) {
    const material = materials[world.parts[i].material];
    const plane = material.isTransparent ? transparent : opaque;
    if (plane.exists && !material.isLineOrPoint) drawPart(view, world.parts[i], squares, plane, stride);
  }
  release(scratch);
  return fits;
}

/** Gives each vertex its column and row, rounded down, in 16 bits each. False if any vertex needs clipping. */
function findSquares(view: View, squares: Ints): bool {
  const positions = world.positions;
  const range = splat(f32(view.depthRange));
  for (let first = 0, last = world.vertexCount - 1; first <= last; first += 4) {
    a.gather(positions[first], positions[first + 1], positions[first + 2], positions[first + 3]);
    const depth = T.at(a);
    const perW = div(ONE, W.at(a));
    const x = mul(X.at(a), perW);
    const y = mul(Y.at(a), perW);
    const fits = and(and(ge(depth, ZERO), ge(range, depth)), lt(add(abs(x), abs(y)), splat(2 * GUARD_BAND)));
    if (bitmask(fits) !== ALL_LANES && first + ctz(~bitmask(fits)) <= last) return false;
    squares.store4(first, pair(toInt(floor(x)), toInt(floor(y))));
  }
  return true;
}

function drawPart(view: View, part: Part, squares: Ints, plane: Floats, stride: i32): void {
  const cullsBackFaces = materials[part.material].cullsBackFaces;
  for (let first = part.firstTriangle; first < part.endTriangle; first += BLOCK) {
    const count = sift(first, minInt(first + BLOCK, part.endTriangle), squares);
    for (let i = 0; i < count; i += 4) {
      const drawn = setUp(view, sifted.from(i), cullsBackFaces, stride) & ((1 << minInt(count - i, 4)) - 1);
      const isTiny = igt(isplat(2), imax(boxes.lastColumn, boxes.lastRow));
      const tiny = drawn & bitmask(isTiny);
      if (tiny !== 0) fillTiny(tiny, plane, stride);
      for (let lanes = drawn ^ tiny; lanes !== 0; lanes &= lanes - 1) fill(ctz(lanes), plane, stride);
    }
  }
}

/** Lists the triangles whose boxes hold a texel centre, with no branch, and repeats the first to fill a vector. */
function sift(first: i32, end: i32, squares: Ints): i32 {
  let count = 0;
  for (let triangle = first, corners = world.corners(first); triangle < end; triangle++, corners = corners.from(3)) {
    const square = squares[corners[0]];
    const differences = (square ^ squares[corners[1]]) | (square ^ squares[corners[2]]);
    sifted[count] = triangle;
    count += i32((differences & 0xffff) !== 0) & i32(u32(differences) > 0xffff);
  }
  sifted.store4(count, i32x4.splat(first));
  return count;
}

/** @inline */
function projectCorner(view: View, triangles: Ints, corner: i32, out: Vec3): void {
  out.gather(
    world.position(triangles[0], corner),
    world.position(triangles[1], corner),
    world.position(triangles[2], corner),
    world.position(triangles[3], corner),
  );
  const perW = div(ONE, W.at(out));
  const z = view.orthographic ? sub(splat(f32(view.invWAtNear)), T.at(out)) : perW;
  out.set(mul(X.at(out), perW), mul(Y.at(out), perW), z);
}

/** Sets up four triangles, and gives a bit for each that is worth filling. @inline */
function setUp(view: View, triangles: Ints, cullsBackFaces: bool, stride: i32): i32 {
  projectCorner(view, triangles, 0, a);
  projectCorner(view, triangles, 1, b);
  projectCorner(view, triangles, 2, c);
  // Twice the signed area, which is negative for a front face.
  const area = differenceOfProducts(sub(b.x, a.x), sub(c.y, a.y), sub(b.y, a.y), sub(c.x, a.x));
  const isFacing = gt(cullsBackFaces ? neg(area) : abs(area), splat(1e-9));
  if (bitmask(isFacing) === 0) return 0;

  const left = max(ZERO, add(floor(min(min(a.x, b.x), c.x)), ONE));
  const top = max(ZERO, add(floor(min(min(a.y, b.y), c.y)), ONE));
  const lastColumn = sub(min(splat(f32(view.grid.width - 1)), floor(max(max(a.x, b.x), c.x))), left);
  const lastRow = sub(min(splat(f32(view.grid.height - 1)), floor(max(max(a.y, b.y), c.y))), top);
  boxes.start = toInt(madd(top, splat(f32(stride)), left));
  boxes.lastColumn = toInt(lastColumn);
  boxes.lastRow = toInt(lastRow);

  a.set(sub(a.x, left), sub(a.y, top), a.z);
  b.set(sub(b.x, left), sub(b.y, top), sub(b.z, a.z));
  c.set(sub(c.x, left), sub(c.y, top), sub(c.z, a.z));
  const perArea = div(ONE, area);
  b0.setEdge(b, c, perArea);
  b1.setEdge(c, a, perArea);
  b2.setEdge(a, b, perArea);
  invW.set(
    madd(sub(b1.first, splat(OVERLAP)), b.z, madd(sub(b2.first, splat(OVERLAP)), c.z, a.z)),
    madd(b1.perX, b.z, mul(b2.perX, c.z)),
    madd(b1.perY, b.z, mul(b2.perY, c.z)),
  );
  return bitmask(and(isFacing, ge(min(lastColumn, lastRow), ZERO)));
}

/** Fills boxes of up to 2 × 2 texels, a triangle to a lane, with no branch to mispredict. @inline */
function fillTiny(lanes: i32, plane: Floats, stride: i32): void {
  const isDrawn = igt(and(isplat(lanes), i32x4(1, 2, 4, 8)), ZERO);
  const starts = and(boxes.start, isDrawn);
  const upperLeft = invWInside(isDrawn, false, false);
  const upperRight = invWInside(isDrawn, true, false);
  const lowerLeft = invWInside(isDrawn, false, true);
  const lowerRight = invWInside(isDrawn, true, true);
  raise2x2(plane.from(intX(starts)), stride, xsOf(upperLeft, upperRight, lowerLeft, lowerRight));
  raise2x2(plane.from(intY(starts)), stride, ysOf(upperLeft, upperRight, lowerLeft, lowerRight));
  raise2x2(plane.from(intZ(starts)), stride, zsOf(upperLeft, upperRight, lowerLeft, lowerRight));
  raise2x2(plane.from(intW(starts)), stride, wsOf(upperLeft, upperRight, lowerLeft, lowerRight));
}

/** Each triangle's invW at one of its box's first 2 × 2 texels, or NaN if it does not cover that. @inline */
function invWInside(isDrawn: v128, isRight: bool, isLower: bool): v128 {
  const least = min(min(b0.near(isRight, isLower), b1.near(isRight, isLower)), b2.near(isRight, isLower));
  return or(invW.near(isRight, isLower), v128.not(and(ge(least, ZERO), isDrawn)));
}

/** @inline */
function raise2x2(texels: Floats, stride: i32, value: v128): void {
  const raised = max(v128.load_lane<u64>(texels.addressOf(stride), v128.load_zero<u64>(texels.address), 1), value);
  v128.store_lane<u64>(texels.address, raised, 0);
  v128.store_lane<u64>(texels.addressOf(stride), raised, 1);
}

/** @inline */
function fill(lane: i32, plane: Floats, stride: i32): void {
  const texels = plane.from(lanesOf<Boxes, i32>(boxes, offsetof<Boxes>("start"))[lane]);
  const lastColumn = lanesOf<Boxes, i32>(boxes, offsetof<Boxes>("lastColumn"))[lane];
  const lastRow = lanesOf<Boxes, i32>(boxes, offsetof<Boxes>("lastRow"))[lane];
  if (lastColumn >= MAX_BOX_WIDTH) {
    fillSpans(lane, texels, lastColumn, lastRow, stride);
  } else {
    for (let column = 0, x = LANE_INDICES; column <= lastColumn; column += 4, x = add(x, splat(4))) {
      for (let row = 0, y = ZERO; row <= lastRow; row++, y = add(y, ONE)) {
        const isInside = ge(min(min(b0.at(lane, x, y), b1.at(lane, x, y)), b2.at(lane, x, y)), ZERO);
        raise(texels.from(row * stride + column), isInside, invW.at(lane, x, y));
      }
    }
  }
}

/** Finds where each row enters and leaves the triangle, with an edge to a lane. */
function fillSpans(lane: i32, texels: Floats, lastColumn: i32, lastRow: i32, stride: i32): void {
  const first = threeLanes(b0.firstOf(lane), b1.firstOf(lane), b2.firstOf(lane));
  const perY = threeLanes(b0.perYOf(lane), b1.perYOf(lane), b2.perYOf(lane));
  const perX = threeLanes(b0.perXOf(lane), b1.perXOf(lane), b2.perXOf(lane));
  // A level edge counts as a left one that is very nearly level.
  const isRight = lt(perX, ZERO);
  const run = div(neg(ONE), select(isRight, min(perX, splat(-1e-12)), max(perX, splat(1e-12))));
  const limit = splat(f32(lastColumn));
  const step = times(invW.perXOf(lane), 4);
  for (let row = 0, y = ZERO; row <= lastRow; row++, y = add(y, ONE)) {
    const crossings = mul(madd(perY, y, first), run);
    const left = reduceMax(max(ZERO, select(isRight, ZERO, f32x4.ceil(crossings))));
    const right = reduceMin(min(limit, select(isRight, floor(crossings), limit)));
    if (!(left <= right)) continue;
    let value = invW.at(lane, add(splat(left), LANE_INDICES), y);
    let at = texels.from(row * stride + i32(left));
    let count = i32(right - left) + 1;
    for (; count > 4; count -= 4, at = at.from(4), value = add(value, step)) at.store4(0, max(at.load4(0), value));
    raise(at, lt(LANE_INDICES, splat(f32(count))), value);
  }
}

/** (x, y, z, z), from a splat of each. @inline */
function threeLanes(x: v128, y: v128, z: v128): v128 {
  return v128.shuffle<f32>(v128.shuffle<f32>(x, y, 0, 4, 0, 4), z, 0, 1, 4, 4);
}

/** Lanes that are not inside become NaN, which `max` passes over. @inline */
function raise(texels: Floats, isInside: v128, value: v128): void {
  texels.store4(0, max(texels.load4(0), or(value, v128.not(isInside))));
}
