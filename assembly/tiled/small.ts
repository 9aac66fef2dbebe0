// Rasterizes the small triangles of a bin.
//
// For a triangle of a few pixels, a mispredicted branch costs more than testing a cell that turns out to be empty. So
// each box is padded to a shape that needs few branches, and all of its cells are tested:
//
//   up to 2 × 2 cells   up to 48 cells             larger, or transparent
//   ┌─┬─┐               ┌─┬─┬─┬─┐┌─┬─┬─┬─┐
//   ├─┼─┤               ├─┼─┼─┼─┤├─┼─┼─┼─┤         strips cut short, by fill.ts
//   └─┴─┘               └─┴─┴─┴─┘└─┴─┴─┴─┘
//   no loop             strips, 4 cells wide
//
// Setup has one triangle to a lane. Here a lane is one of a cell's samples, and `lane` picks a triangle of the setup.

import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { Ints, Vectors } from "../math/arrays";
import { add, iadd, ishl, isplat, madd, pair, times, toFloat } from "../math/simd";
import { Corner, loadCorners } from "./corners";
import { fill, TriangleSetup, testCells } from "./fill";
import { PACKET_SETUP_BYTES, PacketSetup, setUpPacket } from "./small-setup";

/** Up to this size, testing every cell of the box is quicker than finding each strip's rows. */
const MAX_BOX_CELLS = 48;

// Scratch space for `drawSmallTriangles`.
const p0 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p1 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p2 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const packet = changetype<PacketSetup>(memory.data(PACKET_SETUP_BYTES, 16));
const single = changetype<TriangleSetup>(memory.data(offsetof<TriangleSetup>(), 16));

/** Tests `count` cells side by side, 2 or 4, given the triangle's values at the first. @inline */
function fillCells(count: i32, cell: Cell, lane: i32, triangle: v128, e0: v128, e1: v128, e2: v128, invW: v128): void {
  const e0Step = packet.edge0.columnStep(lane);
  const e1Step = packet.edge1.columnStep(lane);
  const e2Step = packet.edge2.columnStep(lane);
  const invWStep = packet.invW.columnStep(lane);
  testCells(count, cell, triangle, e0, e1, e2, invW, e0Step, e1Step, e2Step, invWStep);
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
    const lanes2x2 = setUpPacket(samples, p0, p1, p2, cellWidth, cellHeight, !isTransparent, packet);
    for (let lane = 0, lanes = min(4, count - first); lane < lanes; lane++) {
      const triangle = v128.load32_splat(triangles.addressOf(first + lane));
      let e0 = packet.edge0.edgeAtSamples(lane, sampleXY);
      let e1 = packet.edge1.edgeAtSamples(lane, sampleXY);
      let e2 = packet.edge2.edgeAtSamples(lane, sampleXY);
      let invW = madd(packet.invW.a(lane), sampleX, madd(packet.invW.b(lane), sampleY, packet.invW.c(lane)));

      if (isTransparent || packet.boxColumns[lane] * packet.boxRows[lane] > MAX_BOX_CELLS) {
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
