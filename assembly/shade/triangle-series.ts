// Bishop and Weimer, "Fast Phong Shading" (1986): N·L and the highlight's cosine S as second-order Taylor series in
// the screen's x and y, about a triangle's centroid. A lane is a light.
//
// Divided by W, the normal and the vectors to the light and to the eye are all linear on the screen, and their
// directions are unchanged. So the series are those of the exact, perspective-correct shading.
import { doubleArea } from "../geometry/screen";
import { Vectors } from "../math/arrays";
import { intW, intX, intY, zOf } from "../math/lanes";
import { ALL_LANES, abs, add, and, bitmask, lt, max, neg, splat, sub, times, ZERO } from "../math/simd";
import { FIELD_BYTES, LinearField, TaylorSeries } from "../math/taylor";
import { Vec3 } from "../math/vec3";
import { dot } from "../math/vector";
import { SUBPIXELS } from "../scene/grid";
import { LightKind, lights } from "../scene/light";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { highlightCosine } from "./phong";
import { PowerTable } from "./power-table";

export const MAX_SERIES_LIGHTS = 8;

/** The series is trusted while the corners' normals are within 60° of each other, as the paper advises... */
const LEAST_NORMAL_COSINE: f32 = 0.5;
/** ...and it is this close to the truth at the corners and the middles of the edges. */
const DIFFUSE_TOLERANCE: f32 = 0.03;
const HIGHLIGHT_TOLERANCE: f32 = 0.06;

/** One triangle's series. They follow it in memory, two for every four lights. */
@unmanaged
export class TriangleSeries {
  triangle: i32;
  isUsable: i32;
  /** The centroid, in pixels. */
  x: f32;
  y: f32;

  @inline NoL(group: i32): TaylorSeries {
    return this.series(2 * group);
  }
  @inline S(group: i32): TaylorSeries {
    return this.series(2 * group + 1);
  }

  @inline private series(index: i32): TaylorSeries {
    return changetype<TaylorSeries>(
      changetype<usize>(this) + offsetof<TriangleSeries>() + index * offsetof<TaylorSeries>(),
    );
  }
}

export function lightGroups(): i32 {
  return (lights.length + 3) >> 2;
}

const n = changetype<LinearField>(memory.data(i32(FIELD_BYTES), 16));
const l = changetype<LinearField>(memory.data(i32(FIELD_BYTES), 16));
const v = changetype<LinearField>(memory.data(i32(FIELD_BYTES), 16));
const N = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const L = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const V = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const NoV = changetype<TaylorSeries>(memory.data(offsetof<TaylorSeries>(), 16));
const LoV = changetype<TaylorSeries>(memory.data(offsetof<TaylorSeries>(), 16));
const scratch = changetype<TaylorSeries>(memory.data(offsetof<TaylorSeries>(), 16));

/** A triangle on the screen: its corners about the centroid, in pixels, and their relative 1 / W. */
@unmanaged
class Footprint {
  x0: f32;
  y0: f32;
  x1: f32;
  y1: f32;
  x2: f32;
  y2: f32;
  q1: f32;
  q2: f32;

  /** Sets one lane of a field from its vectors at the corners. */
  fit(field: LinearField, lane: i32, a0: v128, a1: v128, a2: v128): void {
    const d1 = sub(times(a1, this.q1), a0);
    const d2 = sub(times(a2, this.q2), a0);
    const perArea: f32 = 1 / ((this.x1 - this.x0) * (this.y2 - this.y0) - (this.y1 - this.y0) * (this.x2 - this.x0));
    field.at.setLane(lane, add(a0, times(add(d1, d2), 1.0 / 3.0)));
    field.perX.setLane(lane, times(sub(times(d1, this.y2 - this.y0), times(d2, this.y1 - this.y0)), perArea));
    field.perY.setLane(lane, times(sub(times(d2, this.x1 - this.x0), times(d1, this.x2 - this.x0)), perArea));
  }

  fitToward(field: LinearField, lane: i32, triangle: i32, point: v128): void {
    this.fit(
      field,
      lane,
      sub(point, world.position(triangle, 0)),
      sub(point, world.position(triangle, 1)),
      sub(point, world.position(triangle, 2)),
    );
  }
}

const footprint = changetype<Footprint>(memory.data(offsetof<Footprint>(), 4));

function setConstant(field: LinearField, lane: i32, vector: v128): void {
  field.at.setLane(lane, vector);
  field.perX.setLane(lane, ZERO);
  field.perY.setLane(lane, ZERO);
}

function copyFirstLane(field: LinearField): void {
  field.at.splat(field.at.lane(0));
  field.perX.splat(field.perX.lane(0));
  field.perY.splat(field.perY.lane(0));
}

/** a·b / (|a| |b|) */
function setCosine(out: TaylorSeries, a: LinearField, b: LinearField): void {
  scratch.setDot(a, a);
  out.setDot(b, b);
  scratch.setProduct(scratch, out);
  scratch.setRsqrt(scratch);
  out.setDot(a, b);
  out.setProduct(out, scratch);
}

function expandCosines(NoL: TaylorSeries, S: TaylorSeries, isHalfway: bool): void {
  setCosine(NoL, n, l);
  setCosine(NoV, n, v);
  setCosine(LoV, l, v);
  if (isHalfway) {
    // N·H = (N·L + N·V) / √(2 + 2 L·V)
    scratch.setSum(1, LoV, 1, LoV);
    scratch.c = add(scratch.c, splat(2));
    scratch.setRsqrt(scratch);
    S.setSum(1, NoL, 1, NoV);
    S.setProduct(S, scratch);
  } else {
    // R·V = 2 (N·L) (N·V) − L·V
    S.setProduct(NoL, NoV);
    S.setSum(2, S, -1, LoV);
  }
}

function holdsAt(x: f32, y: f32, NoL: TaylorSeries, S: TaylorSeries, powers: PowerTable, isHalfway: bool): bool {
  n.unitAt(splat(x), splat(y), N);
  l.unitAt(splat(x), splat(y), L);
  v.unitAt(splat(x), splat(y), V);
  const diffuseError = sub(max(ZERO, NoL.at(splat(x), splat(y))), max(ZERO, N.dot(L)));
  const highlightError = sub(
    powers.at(S.at(splat(x), splat(y))),
    powers.at(highlightCosine(N, L, V, N.dot(L), isHalfway)),
  );
  return (
    bitmask(
      and(lt(abs(diffuseError), splat(DIFFUSE_TOLERANCE)), lt(abs(highlightError), splat(HIGHLIGHT_TOLERANCE))),
    ) === ALL_LANES
  );
}

function holds(NoL: TaylorSeries, S: TaylorSeries, powers: PowerTable, isHalfway: bool): bool {
  // The middle of an edge is half as far from the centroid as the opposite corner, the other way.
  for (let i = 0; i < 2; i++) {
    const k: f32 = i === 0 ? 1 : -0.5;
    if (!holdsAt(k * footprint.x0, k * footprint.y0, NoL, S, powers, isHalfway)) return false;
    if (!holdsAt(k * footprint.x1, k * footprint.y1, NoL, S, powers, isHalfway)) return false;
    if (!holdsAt(k * footprint.x2, k * footprint.y2, NoL, S, powers, isHalfway)) return false;
  }
  return true;
}

function measureFootprint(expansion: TriangleSeries, view: View, a: v128, b: v128, c: v128): void {
  expansion.x = f32(intX(a) + intX(b) + intX(c)) / (3 * SUBPIXELS);
  expansion.y = f32(intY(a) + intY(b) + intY(c)) / (3 * SUBPIXELS);
  footprint.x0 = f32(intX(a)) / SUBPIXELS - expansion.x;
  footprint.y0 = f32(intY(a)) / SUBPIXELS - expansion.y;
  footprint.x1 = f32(intX(b)) / SUBPIXELS - expansion.x;
  footprint.y1 = f32(intY(b)) / SUBPIXELS - expansion.y;
  footprint.x2 = f32(intX(c)) / SUBPIXELS - expansion.x;
  footprint.y2 = f32(intY(c)) / SUBPIXELS - expansion.y;
  footprint.q1 = view.orthographic ? 1 : zOf(b) / zOf(a);
  footprint.q2 = view.orthographic ? 1 : zOf(c) / zOf(a);
}

/** Fills in the series of `expansion.triangle`. False where they cannot stand for the exact shading. */
export function computeSeries(
  expansion: TriangleSeries,
  view: View,
  projected: Vectors,
  powers: PowerTable,
  isHalfway: bool,
): bool {
  const triangle = expansion.triangle;
  const a = projected[world.vertex(triangle, 0)];
  const b = projected[world.vertex(triangle, 1)];
  const c = projected[world.vertex(triangle, 2)];
  if ((intW(a) | intW(b) | intW(c)) !== 0 || doubleArea(a, b, c) === 0) return false;
  const side: f32 = doubleArea(a, b, c) > 0 ? -1 : 1;
  const N0 = times(world.normals[world.vertex(triangle, 0)], side);
  const N1 = times(world.normals[world.vertex(triangle, 1)], side);
  const N2 = times(world.normals[world.vertex(triangle, 2)], side);
  if (min(min(dot(N0, N1), dot(N1, N2)), dot(N2, N0)) < LEAST_NORMAL_COSINE) return false;

  measureFootprint(expansion, view, a, b, c);
  footprint.fit(n, 0, N0, N1, N2);
  if (view.orthographic) setConstant(v, 0, neg(view.forward));
  else footprint.fitToward(v, 0, triangle, view.eye);
  copyFirstLane(n);
  copyFirstLane(v);

  for (let group = 0; group < lightGroups(); group++) {
    for (let lane = 0; lane < 4; lane++) {
      const light = lights[min(4 * group + lane, lights.length - 1)];
      if (light.kind === LightKind.Directional) setConstant(l, lane, light.position);
      else footprint.fitToward(l, lane, triangle, light.position);
    }
    expandCosines(expansion.NoL(group), expansion.S(group), isHalfway);
    if (!holds(expansion.NoL(group), expansion.S(group), powers, isHalfway)) return false;
  }
  return true;
}
