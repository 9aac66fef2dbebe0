// Sets up small triangles four at a time, in 32-bit integers.
import { Samples } from "../film/samples";
import { Ints, Vectors } from "../math/arrays";
import {
  crossTerm,
  div,
  iabove,
  iadd,
  imax,
  imin,
  imul,
  inegateWhere,
  inegative,
  ishl,
  isplat,
  isub,
  madd,
  mul,
  ONE,
  splat,
  sub,
  times,
  toFloat,
  ZERO,
} from "../math/simd";
import { Grid } from "../scene/grid";
import {
  Corner,
  firstColumns,
  firstRows,
  lastColumns,
  lastRows,
  least,
  loadCorners,
  most,
  p0,
  p1,
  p2,
} from "./corners";
import { coverage, fill } from "./fill";

/** A·x + B·y + C for four triangles, with x and y in sub-pixels from the corner of each one's box. */
@unmanaged
class Planes {
  A: v128;
  B: v128;
  C: v128;

  // One triangle's coefficient, in every lane.
  @inline a(lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + 4 * lane, offsetof<Planes>("A"));
  }
  @inline b(lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + 4 * lane, offsetof<Planes>("B"));
  }
  @inline c(lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + 4 * lane, offsetof<Planes>("C"));
  }

  @inline setEdge(from: Corner, to: Corner, isReversed: v128, boxX: v128, boxY: v128): void {
    const A = inegateWhere(isReversed, isub(from.y, to.y));
    const B = inegateWhere(isReversed, isub(to.x, from.x));
    // The top-left rule: only where A > 0, or A = 0 and B > 0, does a sample on the edge count as inside.
    const bias = inegative(iadd(isub(A, iabove(B, ZERO)), isplat(-1)));
    this.A = A;
    this.B = B;
    this.C = iadd(iadd(imul(A, isub(boxX, from.x)), imul(B, isub(boxY, from.y))), bias);
  }

  @inline edgeAtSamples(lane: i32, grid: Grid): v128 {
    return iadd(iadd(imul(this.a(lane), grid.sampleX), imul(this.b(lane), grid.sampleY)), this.c(lane));
  }
}

const edge0 = changetype<Planes>(memory.data(offsetof<Planes>(), 16));
const edge1 = changetype<Planes>(memory.data(offsetof<Planes>(), 16));
const edge2 = changetype<Planes>(memory.data(offsetof<Planes>(), 16));
const depth = changetype<Planes>(memory.data(offsetof<Planes>(), 16));

// Each triangle's box, in cells of the region.
const boxLeft = changetype<Ints>(memory.data(16, 16));
const boxTop = changetype<Ints>(memory.data(16, 16));
const boxColumns = changetype<Ints>(memory.data(16, 16));
const boxRows = changetype<Ints>(memory.data(16, 16));

/** @inline */
function setUp(samples: Samples): void {
  const grid = samples.grid;
  const regionLeft = isplat(samples.firstColumn);
  const regionTop = isplat(samples.firstRow);
  const left = imax(firstColumns(grid, least(p0.x, p1.x, p2.x)), regionLeft);
  const top = imax(firstRows(grid, least(p0.y, p1.y, p2.y)), regionTop);
  const right = imin(lastColumns(grid, most(p0.x, p1.x, p2.x)), isplat(samples.firstColumn + samples.columns - 1));
  const bottom = imin(lastRows(grid, most(p0.y, p1.y, p2.y)), isplat(samples.firstRow + samples.rows - 1));
  v128.store(boxLeft.address, isub(left, regionLeft));
  v128.store(boxTop.address, isub(top, regionTop));
  v128.store(boxColumns.address, iadd(isub(right, left), isplat(1)));
  v128.store(boxRows.address, iadd(isub(bottom, top), isplat(1)));

  const boxX = ishl(left, grid.columnShift);
  const boxY = ishl(top, grid.rowShift);
  const x1 = isub(p1.x, p0.x);
  const y1 = isub(p1.y, p0.y);
  const x2 = isub(p2.x, p0.x);
  const y2 = isub(p2.y, p0.y);
  const area = isub(imul(x1, y2), imul(y1, x2));
  const isReversed = inegative(area);
  edge0.setEdge(p0, p1, isReversed, boxX, boxY);
  edge1.setEdge(p1, p2, isReversed, boxX, boxY);
  edge2.setEdge(p2, p0, isReversed, boxX, boxY);

  const perArea = div(ONE, toFloat(area));
  const z1 = sub(p1.nearness, p0.nearness);
  const z2 = sub(p2.nearness, p0.nearness);
  const perX = mul(crossTerm(z1, toFloat(y2), z2, toFloat(y1)), perArea);
  const perY = mul(crossTerm(z2, toFloat(x1), z1, toFloat(x2)), perArea);
  depth.A = perX;
  depth.B = perY;
  depth.C = madd(perX, toFloat(isub(boxX, p0.x)), madd(perY, toFloat(isub(boxY, p0.y)), p0.nearness));
}

export function drawSmallTriangles(samples: Samples, projected: Vectors, triangles: Ints, count: i32): void {
  const grid = samples.grid;
  const columnShift = grid.columnShift;
  const rowShift = grid.rowShift;
  const sampleX = toFloat(grid.sampleX);
  const sampleY = toFloat(grid.sampleY);
  const cellWidth = splat(f32(1 << columnShift));

  for (let first = 0, last = count - 1; first <= last; first += 4) {
    loadCorners(
      projected,
      triangles[first],
      triangles[min(first + 1, last)],
      triangles[min(first + 2, last)],
      triangles[min(first + 3, last)],
    );
    setUp(samples);
    for (let lane = 0, lanes = min(4, count - first); lane < lanes; lane++) {
      coverage.e0 = edge0.edgeAtSamples(lane, grid);
      coverage.e1 = edge1.edgeAtSamples(lane, grid);
      coverage.e2 = edge2.edgeAtSamples(lane, grid);
      coverage.nearness = madd(depth.a(lane), sampleX, madd(depth.b(lane), sampleY, depth.c(lane)));
      coverage.e0PerColumn = ishl(edge0.a(lane), columnShift);
      coverage.e1PerColumn = ishl(edge1.a(lane), columnShift);
      coverage.e2PerColumn = ishl(edge2.a(lane), columnShift);
      coverage.nearnessPerColumn = mul(depth.a(lane), cellWidth);
      coverage.e0PerRow = ishl(edge0.b(lane), rowShift);
      coverage.e1PerRow = ishl(edge1.b(lane), rowShift);
      coverage.e2PerRow = ishl(edge2.b(lane), rowShift);
      coverage.nearnessPerRow = times(depth.b(lane), f32(1 << rowShift));
      coverage.triangle = isplat(triangles[first + lane]);
      fill(samples, boxLeft[lane], boxTop[lane], boxColumns[lane], boxRows[lane]);
    }
  }
}
