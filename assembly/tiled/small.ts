// Rasterizes the small triangles of a bin.
//
// For a triangle of a few pixels, a mispredicted branch costs more than testing a cell that turns out to be empty. So
// each box is padded to a shape that needs few branches, and all of its cells are tested:
//
//   up to 2 × 2 cells   up to 16 cells wide        wider
//   ┌─┬─┐               ┌─┬─┬─┬─┐┌─┬─┬─┬─┐
//   ├─┼─┤               ├─┼─┼─┼─┤├─┼─┼─┼─┤         spans, by fill.ts
//   └─┴─┘               └─┴─┴─┴─┘└─┴─┴─┴─┘
//   no loop             strips, 4 cells wide
//
// Setup has one triangle to a lane. Here a lane is one of a cell's samples, and `lane` picks a triangle of the setup.

import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { Ints, Vectors } from "../math/arrays";
import { add, anyTrue, iadd, ishl, isplat, madd, pair, times, toFloat } from "../math/simd";
import { TILE_ROW_BITS } from "./bins";
import { Corner, loadCorners } from "./corners";
import { fill, maskOutside, TriangleSetup } from "./fill";
import { PACKET_SETUP_BYTES, PacketSetup, setUpPacket } from "./small-setup";

/** Up to this width, testing every cell of the box is quicker than finding each row's span. */
const MAX_BOX_COLUMNS = 16;

// Scratch space for `drawSmallTriangles`.
const p0 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p1 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p2 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const packet = changetype<PacketSetup>(memory.data(PACKET_SETUP_BYTES, 16));
const single = changetype<TriangleSetup>(memory.data(offsetof<TriangleSetup>(), 16));
const MAX_BOX_CELLS = MAX_BOX_COLUMNS << TILE_ROW_BITS;
const coveredCells = changetype<Ints>(memory.data(4 * MAX_BOX_CELLS, 16));
const coveredInvWs = changetype<Vectors>(memory.data(16 * MAX_BOX_CELLS, 16));

/** Tests `count` cells side by side, 2 or 4, given the triangle's values at the first. @inline */
function fillCells(count: i32, cell: Cell, lane: i32, triangle: v128, e0: v128, e1: v128, e2: v128, invW: v128): void {
  const e0Step = packet.edge0.columnStep(lane);
  const e1Step = packet.edge1.columnStep(lane);
  const e2Step = packet.edge2.columnStep(lane);
  const invWStep = packet.invW.columnStep(lane);
  cell.depthTest(maskOutside(invW, e0, e1, e2), triangle);
  cell.next.depthTest(maskOutside(add(invW, invWStep), iadd(e0, e0Step), iadd(e1, e1Step), iadd(e2, e2Step)), triangle);
  if (count === 2) return;
  e0 = iadd(iadd(e0, e0Step), e0Step);
  e1 = iadd(iadd(e1, e1Step), e1Step);
  e2 = iadd(iadd(e2, e2Step), e2Step);
  invW = add(add(invW, invWStep), invWStep);
  cell.next.next.depthTest(maskOutside(invW, e0, e1, e2), triangle);
  cell.next.next.next.depthTest(
    maskOutside(add(invW, invWStep), iadd(e0, e0Step), iadd(e1, e1Step), iadd(e2, e2Step)),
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
  invW: v128,
): void {
  const stride = samples.stride;
  let cell = samples.cell(packet.boxLeft[lane] + column, packet.boxTop[lane]);
  for (let rows = packet.boxRows[lane]; rows > 0; rows--, cell = cell.after(stride)) {
    fillCells(4, cell, lane, triangle, e0, e1, e2, invW);
    e0 = iadd(e0, packet.edge0.rowStep(lane));
    e1 = iadd(e1, packet.edge1.rowStep(lane));
    e2 = iadd(e2, packet.edge2.rowStep(lane));
    invW = add(invW, packet.invW.rowStep(lane));
  }
}

/** Lists the cells of the box that have a covered sample, without branching, and then puts those into the layers. */
function fillTransparentBox(
  samples: SampleBuffer,
  lane: i32,
  triangle: v128,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
): void {
  let count = 0;
  for (let row = packet.boxTop[lane], end = row + packet.boxRows[lane]; row < end; row++) {
    const first = row * samples.stride + packet.boxLeft[lane];
    let f0 = e0;
    let f1 = e1;
    let f2 = e2;
    let inRow = invW;
    for (let index = first, last = first + packet.boxColumns[lane]; index < last; index++) {
      const covered = maskOutside(inRow, f0, f1, f2);
      coveredCells[count] = index;
      coveredInvWs[count] = covered;
      count += i32(anyTrue(covered));
      f0 = iadd(f0, packet.edge0.columnStep(lane));
      f1 = iadd(f1, packet.edge1.columnStep(lane));
      f2 = iadd(f2, packet.edge2.columnStep(lane));
      inRow = add(inRow, packet.invW.columnStep(lane));
    }
    e0 = iadd(e0, packet.edge0.rowStep(lane));
    e1 = iadd(e1, packet.edge1.rowStep(lane));
    e2 = iadd(e2, packet.edge2.rowStep(lane));
    invW = add(invW, packet.invW.rowStep(lane));
  }
  const layers = samples.layers;
  for (let i = 0; i < count; i++) layers.insert(coveredCells[i], coveredInvWs[i], triangle);
}

/** Rasterizes `count` triangles of a bin into the tile that `samples` is at. */
export function drawSmallTriangles(
  samples: SampleBuffer,
  projected: Vectors,
  triangles: Ints,
  count: i32,
  isTransparent: bool,
): void {
  const grid = samples.grid;
  const sampleX = toFloat(grid.sampleX);
  const sampleY = toFloat(grid.sampleY);
  const sampleXY = pair(grid.sampleX, grid.sampleY);
  const cellWidth = isplat(1 << grid.columnShift);
  const cellHeight = isplat(1 << grid.rowShift);

  for (let first = 0, last = count - 1; first <= last; first += 4) {
    loadCorners(
      projected,
      triangles[first],
      triangles[min(first + 1, last)],
      triangles[min(first + 2, last)],
      triangles[min(first + 3, last)],
      p0,
      p1,
      p2,
    );
    const lanes2x2 = setUpPacket(samples, p0, p1, p2, cellWidth, cellHeight, packet);
    for (let lane = 0, lanes = min(4, count - first); lane < lanes; lane++) {
      const triangle = v128.load32_splat(triangles.addressOf(first + lane));
      let e0 = packet.edge0.edgeAtSamples(lane, sampleXY);
      let e1 = packet.edge1.edgeAtSamples(lane, sampleXY);
      let e2 = packet.edge2.edgeAtSamples(lane, sampleXY);
      let invW = madd(packet.invW.a(lane), sampleX, madd(packet.invW.b(lane), sampleY, packet.invW.c(lane)));

      if (packet.boxColumns[lane] > MAX_BOX_COLUMNS) {
        single.setStart(triangle, e0, e1, e2, invW);
        single.setPerColumn(
          packet.edge0.columnStep(lane),
          packet.edge1.columnStep(lane),
          packet.edge2.columnStep(lane),
          packet.invW.columnStep(lane),
        );
        single.setPerRow(
          packet.edge0.rowStep(lane),
          packet.edge1.rowStep(lane),
          packet.edge2.rowStep(lane),
          packet.invW.rowStep(lane),
        );
        fill(
          samples,
          single,
          isTransparent,
          packet.boxLeft[lane],
          packet.boxTop[lane],
          packet.boxColumns[lane],
          packet.boxRows[lane],
        );
      } else if (isTransparent) {
        fillTransparentBox(samples, lane, triangle, e0, e1, e2, invW);
      } else if (lanes2x2 & (1 << lane)) {
        const upper = samples.cell(packet.boxLeft[lane], packet.boxTop[lane]);
        const lower = upper.after(samples.stride);
        fillCells(2, upper, lane, triangle, e0, e1, e2, invW);
        fillCells(
          2,
          lower,
          lane,
          triangle,
          iadd(e0, packet.edge0.rowStep(lane)),
          iadd(e1, packet.edge1.rowStep(lane)),
          iadd(e2, packet.edge2.rowStep(lane)),
          add(invW, packet.invW.rowStep(lane)),
        );
      } else {
        for (let column = 0; column < packet.boxColumns[lane]; column += 4) {
          fillStrip(samples, column, lane, triangle, e0, e1, e2, invW);
          e0 = iadd(e0, ishl(packet.edge0.columnStep(lane), 2));
          e1 = iadd(e1, ishl(packet.edge1.columnStep(lane), 2));
          e2 = iadd(e2, ishl(packet.edge2.columnStep(lane), 2));
          invW = add(invW, times(packet.invW.columnStep(lane), 4));
        }
      }
    }
  }
}
