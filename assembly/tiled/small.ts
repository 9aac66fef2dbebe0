// Rasterizes the small triangles of a bin.
//
// For a triangle of a few pixels, a mispredicted branch costs more than testing a cell that turns out to be empty. So
// each box is padded to a shape that needs few branches, and all of its cells are tested:
//
//   up to 2 × 2 cells   up to 4 cells wide   wider, or transparent
//   ┌─┬─┐               ┌─┬─┬─┬─┐
//   ├─┼─┤               ├─┼─┼─┼─┤            strips, by fill.ts
//   └─┴─┘               └─┴─┴─┴─┘
//   no loop             one strip
//
// Setup has one triangle to a lane. Here a lane is one of a cell's samples, and `lane` picks a triangle of the setup.

import { Cell } from "../film/cell";
import { SampleBuffer } from "../film/sample-buffer";
import { Ints, Vectors } from "../math/arrays";
import { add, iadd, isplat, madd, pair, toFloat } from "../math/simd";
import { Corner, loadCorners } from "./corners";
import { fill, STRIP_WIDTH, TriangleSetup, testCells } from "./fill";
import { PACKET_SETUP_BYTES, PacketSetup, setUpPacket } from "./small-setup";

/** Triangles are set up this many at a time, in a loop with no branch, so that their cache misses overlap. */
const GROUP_SIZE = 32;

// Scratch space for `drawSmallTriangles`.
const p0 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p1 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const p2 = changetype<Corner>(memory.data(offsetof<Corner>(), 16));
const packets = memory.data((GROUP_SIZE / 4) * PACKET_SETUP_BYTES, 16);
const single = changetype<TriangleSetup>(memory.data(offsetof<TriangleSetup>(), 16));

/** The setup that holds the group's triangle at an index. @inline */
function packetOf(index: i32): PacketSetup {
  return changetype<PacketSetup>(packets + usize((index >> 2) * PACKET_SETUP_BYTES));
}

/** Rasterizes `count` triangles of a bin into the tile that `samples` is at. */
export function drawSmallTriangles(
  samples: SampleBuffer,
  projected: Vectors,
  triangles: Ints,
  count: i32,
  isTransparent: bool,
): void {
  for (let first = 0; first < count; first += GROUP_SIZE) {
    const size = min(GROUP_SIZE, count - first);
    const are2x2 = setUpGroup(samples, projected, triangles.from(first), size, !isTransparent);
    drawGroup(samples, triangles.from(first), size, are2x2, isTransparent);
  }
}

/** Returns a bit for each triangle whose box is 2 × 2 cells. */
function setUpGroup(samples: SampleBuffer, projected: Vectors, triangles: Ints, count: i32, allows2x2: bool): i32 {
  const cellWidth = isplat(1 << samples.grid.columnShift);
  const cellHeight = isplat(1 << samples.grid.rowShift);
  let are2x2 = 0;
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
    are2x2 |= setUpPacket(samples, p0, p1, p2, cellWidth, cellHeight, allows2x2, packetOf(first)) << first;
  }
  return are2x2;
}

function drawGroup(samples: SampleBuffer, triangles: Ints, count: i32, are2x2: i32, isTransparent: bool): void {
  const grid = samples.grid;
  const sampleX = toFloat(grid.sampleX);
  const sampleY = toFloat(grid.sampleY);
  const sampleXY = pair(grid.sampleX, grid.sampleY);
  const stride = samples.stride;
  for (let i = 0; i < count; i++) {
    const packet = packetOf(i);
    const lane = i & 3;
    const triangle = v128.load32_splat(triangles.addressOf(i));
    let e0 = packet.edge0.edgeAtSamples(lane, sampleXY);
    let e1 = packet.edge1.edgeAtSamples(lane, sampleXY);
    let e2 = packet.edge2.edgeAtSamples(lane, sampleXY);
    let invW = madd(packet.invW.a(lane), sampleX, madd(packet.invW.b(lane), sampleY, packet.invW.c(lane)));
    const left = packet.boxLeft[lane];
    const top = packet.boxTop[lane];

    if (are2x2 & (1 << i)) {
      const upper = samples.cell(left, top);
      testRow(2, upper, packet, lane, triangle, e0, e1, e2, invW);
      e0 = iadd(e0, packet.edge0.rowStep(lane));
      e1 = iadd(e1, packet.edge1.rowStep(lane));
      e2 = iadd(e2, packet.edge2.rowStep(lane));
      testRow(2, upper.after(stride), packet, lane, triangle, e0, e1, e2, add(invW, packet.invW.rowStep(lane)));
    } else if (packet.boxColumns[lane] === STRIP_WIDTH && !isTransparent) {
      for (
        let rows = packet.boxRows[lane], cell = samples.cell(left, top);
        rows > 0;
        rows--, cell = cell.after(stride)
      ) {
        testRow(STRIP_WIDTH, cell, packet, lane, triangle, e0, e1, e2, invW);
        e0 = iadd(e0, packet.edge0.rowStep(lane));
        e1 = iadd(e1, packet.edge1.rowStep(lane));
        e2 = iadd(e2, packet.edge2.rowStep(lane));
        invW = add(invW, packet.invW.rowStep(lane));
      }
    } else {
      single.setStart(triangle, e0, e1, e2, invW);
      copySteps(packet, lane);
      fill(samples, single, isTransparent, left, top, packet.boxColumns[lane], packet.boxRows[lane]);
    }
  }
}

/** Tests `count` cells side by side, given the triangle's values at the first. @inline */
function testRow(
  count: i32,
  cell: Cell,
  packet: PacketSetup,
  lane: i32,
  triangle: v128,
  e0: v128,
  e1: v128,
  e2: v128,
  invW: v128,
): void {
  const e0Step = packet.edge0.columnStep(lane);
  const e1Step = packet.edge1.columnStep(lane);
  const e2Step = packet.edge2.columnStep(lane);
  testCells(count, cell, triangle, e0, e1, e2, invW, e0Step, e1Step, e2Step, packet.invW.columnStep(lane));
}

/** Gives `single` the steps of one triangle. @inline */
function copySteps(packet: PacketSetup, lane: i32): void {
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
}
