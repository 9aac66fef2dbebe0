// Sets up small triangles four at a time, in 32-bit integers.
//
// With triangles of a few pixels, a mispredicted branch costs more than testing a cell. So each box is widened to a
// shape that needs few branches: two cells by two, or rows of four.
import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { Ints, Vectors } from "../math/arrays";
import {
  add,
  and,
  bitmask,
  differenceOfProducts,
  div,
  iadd,
  igt,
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
  pair,
  pairDot,
  select,
  sub,
  times,
  toFloat,
  ZERO,
} from "../math/simd";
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

/** Up to this width, testing every cell of the box is quicker than finding each row's span. */
const MAX_BOX_COLUMNS = 16;

/** A·x + B·y + C for four triangles, with x and y in sub-pixels from the corner of each one's box. */
@unmanaged
class Planes {
  A: v128;
  B: v128;
  /** An edge's A and B fit 16 bits, and are kept as a pair instead. */
  AB: v128;
  C: v128;
  /** What a cell to the right, or down, adds. */
  perColumn: v128;
  perRow: v128;

  // One triangle's value, in every lane.
  @inline a(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("A"), lane);
  }
  @inline b(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("B"), lane);
  }
  @inline ab(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("AB"), lane);
  }
  @inline c(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("C"), lane);
  }
  @inline right(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("perColumn"), lane);
  }
  @inline down(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("perRow"), lane);
  }

  @inline private laneOf(field: usize, lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + field + 4 * usize(lane));
  }

  @inline setEdge(from: Corner, to: Corner, isReversed: v128, boxX: v128, boxY: v128, width: v128, height: v128): void {
    const A = inegateWhere(isReversed, isub(from.y, to.y));
    const B = inegateWhere(isReversed, isub(to.x, from.x));
    // The top-left rule: only where A > 0, or A = 0 and B > 0, does a sample on the edge count as inside.
    const bias = inegative(iadd(isub(A, igt(B, ZERO)), isplat(-1)));
    this.C = iadd(iadd(imul(A, isub(boxX, from.x)), imul(B, isub(boxY, from.y))), bias);
    this.AB = pair(A, B);
    this.perColumn = imul(A, width);
    this.perRow = imul(B, height);
  }

  @inline edgeAtSamples(lane: i32, sampleXY: v128): v128 {
    return iadd(pairDot(this.ab(lane), sampleXY), this.c(lane));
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

/** Gives a bit for each triangle whose box is two by two. @inline */
function setUp(samples: SampleBuffer, width: v128, height: v128): i32 {
  const grid = samples.grid;
  const regionLeft = isplat(samples.firstColumn);
  const regionTop = isplat(samples.firstRow);
  const regionRight = iadd(regionLeft, isplat(samples.stride));
  const regionBottom = iadd(regionTop, isplat(samples.maxRows));
  const firstColumn = imax(firstColumns(grid, least(p0.x, p1.x, p2.x)), regionLeft);
  const firstRow = imax(firstRows(grid, least(p0.y, p1.y, p2.y)), regionTop);
  const tightColumns = isub(imin(iadd(lastColumns(grid, most(p0.x, p1.x, p2.x)), isplat(1)), regionRight), firstColumn);
  const tightRows = isub(imin(iadd(lastRows(grid, most(p0.y, p1.y, p2.y)), isplat(1)), regionBottom), firstRow);
  const isTiny = igt(isplat(3), imax(tightColumns, tightRows));
  const columns = select(isTiny, isplat(2), and(iadd(tightColumns, isplat(3)), isplat(~3)));
  const rows = imax(tightRows, and(isTiny, isplat(2)));
  const left = imin(firstColumn, isub(regionRight, columns));
  const top = imin(firstRow, isub(regionBottom, rows));
  v128.store(boxLeft.address, isub(left, regionLeft));
  v128.store(boxTop.address, isub(top, regionTop));
  v128.store(boxColumns.address, columns);
  v128.store(boxRows.address, rows);

  const boxX = imul(left, width);
  const boxY = imul(top, height);
  const x1 = isub(p1.x, p0.x);
  const y1 = isub(p1.y, p0.y);
  const x2 = isub(p2.x, p0.x);
  const y2 = isub(p2.y, p0.y);
  const area = isub(imul(x1, y2), imul(y1, x2));
  const perArea = div(ONE, toFloat(area));
  const z1 = sub(p1.nearness, p0.nearness);
  const z2 = sub(p2.nearness, p0.nearness);
  const perX = mul(differenceOfProducts(z1, toFloat(y2), z2, toFloat(y1)), perArea);
  const perY = mul(differenceOfProducts(z2, toFloat(x1), z1, toFloat(x2)), perArea);
  depth.C = madd(perX, toFloat(isub(boxX, p0.x)), madd(perY, toFloat(isub(boxY, p0.y)), p0.nearness));
  depth.A = perX;
  depth.B = perY;
  depth.perColumn = mul(perX, toFloat(width));
  depth.perRow = mul(perY, toFloat(height));

  const isReversed = inegative(area);
  edge0.setEdge(p0, p1, isReversed, boxX, boxY, width, height);
  edge1.setEdge(p1, p2, isReversed, boxX, boxY, width, height);
  edge2.setEdge(p2, p0, isReversed, boxX, boxY, width, height);
  return bitmask(isTiny);
}

/** Tests two cells side by side, or four, for one lane's triangle. @inline */
function fillCells(count: i32, cell: Cell, lane: i32, triangle: v128, e0: v128, e1: v128, e2: v128, z: v128): void {
  const e0Right = edge0.right(lane);
  const e1Right = edge1.right(lane);
  const e2Right = edge2.right(lane);
  const zRight = depth.right(lane);
  cell.depthTest(inside(z, e0, e1, e2), triangle);
  cell.next.depthTest(inside(add(z, zRight), iadd(e0, e0Right), iadd(e1, e1Right), iadd(e2, e2Right)), triangle);
  if (count === 2) return;
  e0 = iadd(iadd(e0, e0Right), e0Right);
  e1 = iadd(iadd(e1, e1Right), e1Right);
  e2 = iadd(iadd(e2, e2Right), e2Right);
  z = add(add(z, zRight), zRight);
  cell.next.next.depthTest(inside(z, e0, e1, e2), triangle);
  cell.next.next.next.depthTest(
    inside(add(z, zRight), iadd(e0, e0Right), iadd(e1, e1Right), iadd(e2, e2Right)),
    triangle,
  );
}

/** Tests a strip of the box, four cells wide, from top to bottom. @inline */
function fillStrip(
  samples: SampleBuffer,
  column: i32,
  lane: i32,
  triangle: v128,
  e0: v128,
  e1: v128,
  e2: v128,
  z: v128,
): void {
  const stride = samples.stride;
  let cell = samples.cell(boxLeft[lane] + column, boxTop[lane]);
  for (let rows = boxRows[lane]; rows > 0; rows--, cell = cell.after(stride)) {
    fillCells(4, cell, lane, triangle, e0, e1, e2, z);
    e0 = iadd(e0, edge0.down(lane));
    e1 = iadd(e1, edge1.down(lane));
    e2 = iadd(e2, edge2.down(lane));
    z = add(z, depth.down(lane));
  }
}

export function drawSmallTriangles(samples: SampleBuffer, projected: Vectors, triangles: Ints, count: i32): void {
  const grid = samples.grid;
  const sampleX = toFloat(grid.sampleX);
  const sampleY = toFloat(grid.sampleY);
  const sampleXY = pair(grid.sampleX, grid.sampleY);
  const width = isplat(1 << grid.columnShift);
  const height = isplat(1 << grid.rowShift);

  for (let first = 0, last = count - 1; first <= last; first += 4) {
    loadCorners(
      projected,
      triangles[first],
      triangles[min(first + 1, last)],
      triangles[min(first + 2, last)],
      triangles[min(first + 3, last)],
    );
    const tiny = setUp(samples, width, height);
    for (let lane = 0, lanes = min(4, count - first); lane < lanes; lane++) {
      const triangle = v128.load32_splat(triangles.addressOf(first + lane));
      let e0 = edge0.edgeAtSamples(lane, sampleXY);
      let e1 = edge1.edgeAtSamples(lane, sampleXY);
      let e2 = edge2.edgeAtSamples(lane, sampleXY);
      let z = madd(depth.a(lane), sampleX, madd(depth.b(lane), sampleY, depth.c(lane)));

      if (coverage.isLayered || boxColumns[lane] > MAX_BOX_COLUMNS) {
        coverage.setStart(triangle, e0, e1, e2, z);
        coverage.setPerColumn(edge0.right(lane), edge1.right(lane), edge2.right(lane), depth.right(lane));
        coverage.setPerRow(edge0.down(lane), edge1.down(lane), edge2.down(lane), depth.down(lane));
        fill(samples, boxLeft[lane], boxTop[lane], boxColumns[lane], boxRows[lane]);
      } else if (tiny & (1 << lane)) {
        const upper = samples.cell(boxLeft[lane], boxTop[lane]);
        const lower = upper.after(samples.stride);
        fillCells(2, upper, lane, triangle, e0, e1, e2, z);
        fillCells(
          2,
          lower,
          lane,
          triangle,
          iadd(e0, edge0.down(lane)),
          iadd(e1, edge1.down(lane)),
          iadd(e2, edge2.down(lane)),
          add(z, depth.down(lane)),
        );
      } else {
        for (let column = 0; column < boxColumns[lane]; column += 4) {
          fillStrip(samples, column, lane, triangle, e0, e1, e2, z);
          e0 = iadd(e0, ishl(edge0.right(lane), 2));
          e1 = iadd(e1, ishl(edge1.right(lane), 2));
          e2 = iadd(e2, ishl(edge2.right(lane), 2));
          z = add(z, times(depth.right(lane), 4));
        }
      }
    }
  }
}
