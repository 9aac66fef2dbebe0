// AssemblyScript: opens the scan-line engine's edges to a test. Positions are in sub-pixels.
import { create, resetArena } from "../../../assembly/math/arena";
import { xOf } from "../../../assembly/math/lanes";
import { splat } from "../../../assembly/math/simd";
import { Edge, Interpolant } from "../../../assembly/scanline/edge";
import { createScanLines } from "../../../assembly/scanline/scan-lines";
import { createGrid } from "../../../assembly/scene/grid";

let edge = changetype<Edge>(0);
let interpolant = changetype<Interpolant>(0);

export function start(x0: i32, y0: i32, value0: f32, x1: i32, y1: i32, value1: f32): void {
  resetArena();
  const lines = createScanLines(createGrid(16384, 16384, 1));
  edge = create<Edge>();
  interpolant = create<Interpolant>();
  edge.start(x0, y0, x1, y1, lines);
  interpolant.start(splat(value0), splat(value1), y0, y1, lines);
}

export function advance(lines: i32): void {
  for (let i = 0; i < lines; i++) {
    edge.advance();
    interpolant.advance();
  }
}

export function x(): i32 {
  return edge.x;
}

export function value(): f32 {
  return xOf(interpolant.value);
}

export function step(): f32 {
  return xOf(interpolant.step);
}
