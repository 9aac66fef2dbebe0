// Bishop and Weimer, "Fast Phong Shading" (1986): N·L and the specular cosine S (R·V or N·H) as second-order Taylor
// series in screen x and y, about a triangle's centroid. Each lane holds one light.
//
// Divided by w, the normal n and the vectors l to the light and v to the eye are linear in screen space, and keep
// their directions. So these are the series of the exact, perspective-correct shading.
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

/** The series are used only if the corners' normals are within 60° of each other, as the paper advises. */
const MIN_NORMAL_COSINE: f32 = 0.5;
/** The largest errors allowed at the corners and at the midpoints of the edges. */
const DIFFUSE_TOLERANCE: f32 = 0.03;
const HIGHLIGHT_TOLERANCE: f32 = 0.06;

/**
 * One triangle's series. They follow the header in memory, two for each group of four lights:
 *
 *   | triangle, isUsable, x, y | NoL(0) | S(0) | NoL(1) | S(1) |
 *                              | lights 0 to 3 | lights 4 to 7 |
 */
@unmanaged
export class TriangleSeries {
  triangle: i32;
  isUsable: i32;
  /** The centroid, in pixels. */
  x: f32;
  y: f32;

  @inline NoL(group: i32): TaylorSeries {
    return this.at(2 * group);
  }
  @inline S(group: i32): TaylorSeries {
    return this.at(2 * group + 1);
  }

  @inline private at(index: i32): TaylorSeries {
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

/** A triangle's corners in pixels, relative to its centroid. q1 and q2 are w0 / w1 and w0 / w2. */
@unmanaged
class ScreenTriangle {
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
    const invArea: f32 = 1 / ((this.x1 - this.x0) * (this.y2 - this.y0) - (this.y1 - this.y0) * (this.x2 - this.x0));
    field.at.setLane(lane, add(a0, times(add(d1, d2), 1.0 / 3.0)));
    field.perX.setLane(lane, times(sub(times(d1, this.y2 - this.y0), times(d2, this.y1 - this.y0)), invArea));
    field.perY.setLane(lane, times(sub(times(d2, this.x1 - this.x0), times(d1, this.x2 - this.x0)), invArea));
  }

  /** The same for the vector from the surface to `point`. */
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

const screen = changetype<ScreenTriangle>(memory.data(offsetof<ScreenTriangle>(), 4));

function setConstant(field: LinearField, lane: i32, vector: v128): void {
  field.at.setLane(lane, vector);
  field.perX.setLane(lane, ZERO);
  field.perY.setLane(lane, ZERO);
}

function broadcastFirstLane(field: LinearField): void {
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

function expandCosines(NoL: TaylorSeries, S: TaylorSeries, isBlinn: bool): void {
  setCosine(NoL, n, l);
  setCosine(NoV, n, v);
  setCosine(LoV, l, v);
  if (isBlinn) {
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

function isAccurateAt(x: f32, y: f32, NoL: TaylorSeries, S: TaylorSeries, powers: PowerTable, isBlinn: bool): bool {
  n.unitAt(splat(x), splat(y), N);
  l.unitAt(splat(x), splat(y), L);
  v.unitAt(splat(x), splat(y), V);
  const diffuseError = sub(max(ZERO, NoL.at(splat(x), splat(y))), max(ZERO, N.dot(L)));
  const highlightError = sub(
    powers.at(S.at(splat(x), splat(y))),
    powers.at(highlightCosine(N, L, V, N.dot(L), isBlinn)),
  );
  return (
    bitmask(
      and(lt(abs(diffuseError), splat(DIFFUSE_TOLERANCE)), lt(abs(highlightError), splat(HIGHLIGHT_TOLERANCE))),
    ) === ALL_LANES
  );
}

function isAccurate(NoL: TaylorSeries, S: TaylorSeries, powers: PowerTable, isBlinn: bool): bool {
  // Relative to the centroid, an edge's midpoint is −0.5 times the opposite corner.
  for (let i = 0; i < 2; i++) {
    const k: f32 = i === 0 ? 1 : -0.5;
    if (!isAccurateAt(k * screen.x0, k * screen.y0, NoL, S, powers, isBlinn)) return false;
    if (!isAccurateAt(k * screen.x1, k * screen.y1, NoL, S, powers, isBlinn)) return false;
    if (!isAccurateAt(k * screen.x2, k * screen.y2, NoL, S, powers, isBlinn)) return false;
  }
  return true;
}

function setUpTriangle(series: TriangleSeries, view: View, a: v128, b: v128, c: v128): void {
  series.x = f32(intX(a) + intX(b) + intX(c)) / (3 * SUBPIXELS);
  series.y = f32(intY(a) + intY(b) + intY(c)) / (3 * SUBPIXELS);
  screen.x0 = f32(intX(a)) / SUBPIXELS - series.x;
  screen.y0 = f32(intY(a)) / SUBPIXELS - series.y;
  screen.x1 = f32(intX(b)) / SUBPIXELS - series.x;
  screen.y1 = f32(intY(b)) / SUBPIXELS - series.y;
  screen.x2 = f32(intX(c)) / SUBPIXELS - series.x;
  screen.y2 = f32(intY(c)) / SUBPIXELS - series.y;
  screen.q1 = view.orthographic ? 1 : zOf(b) / zOf(a);
  screen.q2 = view.orthographic ? 1 : zOf(c) / zOf(a);
}

/** Computes the series of `series.triangle`. False if it is clipped or degenerate, or the series are too inaccurate. */
export function computeSeries(
  series: TriangleSeries,
  view: View,
  projected: Vectors,
  powers: PowerTable,
  isBlinn: bool,
): bool {
  const triangle = series.triangle;
  const a = projected[world.vertex(triangle, 0)];
  const b = projected[world.vertex(triangle, 1)];
  const c = projected[world.vertex(triangle, 2)];
  if ((intW(a) | intW(b) | intW(c)) !== 0 || doubleArea(a, b, c) === 0) return false;
  const normalSign: f32 = doubleArea(a, b, c) > 0 ? -1 : 1;
  const N0 = times(world.normals[world.vertex(triangle, 0)], normalSign);
  const N1 = times(world.normals[world.vertex(triangle, 1)], normalSign);
  const N2 = times(world.normals[world.vertex(triangle, 2)], normalSign);
  if (min(min(dot(N0, N1), dot(N1, N2)), dot(N2, N0)) < MIN_NORMAL_COSINE) return false;

  setUpTriangle(series, view, a, b, c);
  screen.fit(n, 0, N0, N1, N2);
  if (view.orthographic) setConstant(v, 0, neg(view.forward));
  else screen.fitToward(v, 0, triangle, view.eye);
  broadcastFirstLane(n);
  broadcastFirstLane(v);

  for (let group = 0; group < lightGroups(); group++) {
    for (let lane = 0; lane < 4; lane++) {
      const light = lights[min(4 * group + lane, lights.length - 1)];
      if (light.kind === LightKind.Directional) setConstant(l, lane, light.position);
      else screen.fitToward(l, lane, triangle, light.position);
    }
    expandCosines(series.NoL(group), series.S(group), isBlinn);
    if (!isAccurate(series.NoL(group), series.S(group), powers, isBlinn)) return false;
  }
  return true;
}
