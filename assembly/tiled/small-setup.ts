// Triangle setup for small triangles, four at a time, in 32-bit integers.
//
// Each triangle gets a box of cells, three edge functions and a plane of invW. The functions are measured from the
// corner of the box, which keeps them within 32 bits. The box is the bounding box, cut to the tile and then padded to
// one of the shapes that `small.ts` has loops for: 2 × 2 cells, or a multiple of 4 wide.

import { SampleBuffer } from "../film/sample-buffer";
import { Ints } from "../math/arrays";
import {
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
  isplat,
  isub,
  madd,
  mul,
  ONE,
  pair,
  pairDot,
  select,
  sub,
  toFloat,
  ZERO,
} from "../math/simd";
import { Corner, firstColumns, firstRows, imax3, imin3, lastColumns, lastRows } from "./corners";

/** A·x + B·y + C for four triangles, with x and y in sub-pixels from the corner of each one's box. */
@unmanaged
export class Planes {
  A: v128;
  B: v128;
  /** An edge's A and B fit 16 bits each. Packed as a pair, they give A·x + B·y in one dot-product instruction. */
  AB: v128;
  C: v128;
  /** The steps for one cell to the right, and for one cell down. */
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
  @inline columnStep(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("perColumn"), lane);
  }
  @inline rowStep(lane: i32): v128 {
    return this.laneOf(offsetof<Planes>("perRow"), lane);
  }

  @inline private laneOf(field: usize, lane: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + field + 4 * usize(lane));
  }

  @inline setEdge(
    from: Corner,
    to: Corner,
    isReversed: v128,
    boxX: v128,
    boxY: v128,
    cellWidth: v128,
    cellHeight: v128,
  ): void {
    const A = inegateWhere(isReversed, isub(from.y, to.y));
    const B = inegateWhere(isReversed, isub(to.x, from.x));
    // The top-left rule: only where A > 0, or A = 0 and B > 0, does a sample on the edge count as inside.
    const bias = inegative(iadd(isub(A, igt(B, ZERO)), isplat(-1)));
    this.C = iadd(iadd(imul(A, isub(boxX, from.x)), imul(B, isub(boxY, from.y))), bias);
    this.AB = pair(A, B);
    this.perColumn = imul(A, cellWidth);
    this.perRow = imul(B, cellHeight);
  }

  @inline edgeAtSamples(lane: i32, sampleXY: v128): v128 {
    return iadd(pairDot(this.ab(lane), sampleXY), this.c(lane));
  }
}

/**
 * Four triangles, ready to rasterize. Each part has one triangle to a lane.
 *
 *   │ boxLeft │ boxTop │ boxColumns │ boxRows │ edge0 │ edge1 │ edge2 │ invW │
 *    └─ four integers each, in cells ────────┘ └─ a `Planes` each ──────────┘
 */
@unmanaged
export class PacketSetup {
  @inline get boxLeft(): Ints {
    return this.box(0);
  }
  @inline get boxTop(): Ints {
    return this.box(1);
  }
  @inline get boxColumns(): Ints {
    return this.box(2);
  }
  @inline get boxRows(): Ints {
    return this.box(3);
  }
  @inline get edge0(): Planes {
    return this.planes(0);
  }
  @inline get edge1(): Planes {
    return this.planes(1);
  }
  @inline get edge2(): Planes {
    return this.planes(2);
  }
  @inline get invW(): Planes {
    return this.planes(3);
  }

  @inline private box(index: usize): Ints {
    return changetype<Ints>(changetype<usize>(this) + index * sizeof<v128>());
  }
  @inline private planes(index: usize): Planes {
    return changetype<Planes>(changetype<usize>(this) + 4 * sizeof<v128>() + index * offsetof<Planes>());
  }
}

export const PACKET_SETUP_BYTES = i32(4 * sizeof<v128>() + 4 * offsetof<Planes>());

/** Sets up four triangles for the tile that `samples` is at. Returns a bit for each whose box is 2 × 2 cells. @inline */
export function setUpPacket(
  samples: SampleBuffer,
  p0: Corner,
  p1: Corner,
  p2: Corner,
  cellWidth: v128,
  cellHeight: v128,
  allows2x2: bool,
  out: PacketSetup,
): i32 {
  const grid = samples.grid;
  const tileLeft = isplat(samples.firstColumn);
  const tileTop = isplat(samples.firstRow);
  const tileRight = iadd(tileLeft, isplat(samples.stride));
  const tileBottom = iadd(tileTop, isplat(samples.maxRows));
  const firstColumn = imax(firstColumns(grid, imin3(p0.x, p1.x, p2.x)), tileLeft);
  const firstRow = imax(firstRows(grid, imin3(p0.y, p1.y, p2.y)), tileTop);
  const tightColumns = isub(imin(iadd(lastColumns(grid, imax3(p0.x, p1.x, p2.x)), isplat(1)), tileRight), firstColumn);
  const tightRows = isub(imin(iadd(lastRows(grid, imax3(p0.y, p1.y, p2.y)), isplat(1)), tileBottom), firstRow);
  const is2x2 = igt(isplat(allows2x2 ? 3 : 0), imax(tightColumns, tightRows));
  const columns = select(is2x2, isplat(2), and(iadd(tightColumns, isplat(3)), isplat(~3)));
  const rows = imax(tightRows, and(is2x2, isplat(2)));
  // Where padding would cross the edge of the tile, move the box back inside.
  const left = imin(firstColumn, isub(tileRight, columns));
  const top = imin(firstRow, isub(tileBottom, rows));
  v128.store(out.boxLeft.address, isub(left, tileLeft));
  v128.store(out.boxTop.address, isub(top, tileTop));
  v128.store(out.boxColumns.address, columns);
  v128.store(out.boxRows.address, rows);

  const boxX = imul(left, cellWidth);
  const boxY = imul(top, cellHeight);
  const x1 = isub(p1.x, p0.x);
  const y1 = isub(p1.y, p0.y);
  const x2 = isub(p2.x, p0.x);
  const y2 = isub(p2.y, p0.y);
  const area = isub(imul(x1, y2), imul(y1, x2));
  const invArea = div(ONE, toFloat(area));
  const z1 = sub(p1.invW, p0.invW);
  const z2 = sub(p2.invW, p0.invW);
  const perX = mul(differenceOfProducts(z1, toFloat(y2), z2, toFloat(y1)), invArea);
  const perY = mul(differenceOfProducts(z2, toFloat(x1), z1, toFloat(x2)), invArea);
  out.invW.C = madd(perX, toFloat(isub(boxX, p0.x)), madd(perY, toFloat(isub(boxY, p0.y)), p0.invW));
  out.invW.A = perX;
  out.invW.B = perY;
  out.invW.perColumn = mul(perX, toFloat(cellWidth));
  out.invW.perRow = mul(perY, toFloat(cellHeight));

  // Negate the edge functions of a triangle that winds the other way, so that inside is always positive.
  const isReversed = inegative(area);
  out.edge0.setEdge(p0, p1, isReversed, boxX, boxY, cellWidth, cellHeight);
  out.edge1.setEdge(p1, p2, isReversed, boxX, boxY, cellWidth, cellHeight);
  out.edge2.setEdge(p2, p0, isReversed, boxX, boxY, cellWidth, cellHeight);
  return bitmask(is2x2);
}
