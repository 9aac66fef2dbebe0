// Sets up small triangles four at a time, in 32-bit integers.
import { Cell } from "../film/cell";
import { Samples } from "../film/samples";
import { Ints, Vectors } from "../math/arrays";
import {
  add,
  crossTerm,
  div,
  iabove,
  iadd,
  iequal,
  imax,
  imin,
  imul,
  inegateWhere,
  inegative,
  ishl,
  isplat,
  isub,
  laneBits,
  madd,
  mul,
  ONE,
  or,
  splat,
  sub,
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
import { coverage, fill, inside } from "./fill";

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

/**
 * Gives a bit for each triangle that fits two cells by two, as most of a dense mesh's do. Testing all four leaves no
 * loop to mispredict.
 * @inline
 */
function setUp(samples: Samples): i32 {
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

  const isWider = iabove(imax(isub(right, left), isub(bottom, top)), isplat(1));
  const isAtBorder = or(
    iequal(isub(left, regionLeft), isplat(samples.stride - 1)),
    iequal(isub(top, regionTop), isplat(samples.maxRows - 1)),
  );
  return coverage.isLayered ? 0 : ~laneBits(or(isWider, isAtBorder));
}

export function drawSmallTriangles(samples: Samples, projected: Vectors, triangles: Ints, count: i32): void {
  const grid = samples.grid;
  const columnShift = grid.columnShift;
  const rowShift = grid.rowShift;
  const sampleX = toFloat(grid.sampleX);
  const sampleY = toFloat(grid.sampleY);
  const cellWidth = splat(f32(1 << columnShift));
  const cellHeight = splat(f32(1 << rowShift));

  for (let first = 0, last = count - 1; first <= last; first += 4) {
    loadCorners(
      projected,
      triangles[first],
      triangles[min(first + 1, last)],
      triangles[min(first + 2, last)],
      triangles[min(first + 3, last)],
    );
    const tiny = setUp(samples);
    for (let lane = 0, lanes = min(4, count - first); lane < lanes; lane++) {
      const triangle = isplat(triangles[first + lane]);
      const e0 = edge0.edgeAtSamples(lane, grid);
      const e1 = edge1.edgeAtSamples(lane, grid);
      const e2 = edge2.edgeAtSamples(lane, grid);
      const z = madd(depth.a(lane), sampleX, madd(depth.b(lane), sampleY, depth.c(lane)));
      const e0Right = ishl(edge0.a(lane), columnShift);
      const e1Right = ishl(edge1.a(lane), columnShift);
      const e2Right = ishl(edge2.a(lane), columnShift);
      const zRight = mul(depth.a(lane), cellWidth);
      const e0Down = ishl(edge0.b(lane), rowShift);
      const e1Down = ishl(edge1.b(lane), rowShift);
      const e2Down = ishl(edge2.b(lane), rowShift);
      const zDown = mul(depth.b(lane), cellHeight);

      if (tiny & (1 << lane)) {
        const upper = samples.cell(boxLeft[lane], boxTop[lane]);
        const lower = samples.cell(boxLeft[lane], boxTop[lane] + 1);
        fillPair(upper, triangle, e0, e1, e2, z, e0Right, e1Right, e2Right, zRight);
        fillPair(
          lower,
          triangle,
          iadd(e0, e0Down),
          iadd(e1, e1Down),
          iadd(e2, e2Down),
          add(z, zDown),
          e0Right,
          e1Right,
          e2Right,
          zRight,
        );
        continue;
      }
      coverage.setStart(triangle, e0, e1, e2, z);
      coverage.setPerColumn(e0Right, e1Right, e2Right, zRight);
      coverage.setPerRow(e0Down, e1Down, e2Down, zDown);
      fill(samples, boxLeft[lane], boxTop[lane], boxColumns[lane], boxRows[lane]);
    }
  }
}

/** @inline */
function fillPair(
  cell: Cell,
  triangle: v128,
  e0: v128,
  e1: v128,
  e2: v128,
  z: v128,
  e0Right: v128,
  e1Right: v128,
  e2Right: v128,
  zRight: v128,
): void {
  cell.offer(inside(z, e0, e1, e2), triangle);
  cell.next.offer(inside(add(z, zRight), iadd(e0, e0Right), iadd(e1, e1Right), iadd(e2, e2Right)), triangle);
}
