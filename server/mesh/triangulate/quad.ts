import { SLIVER } from "./outline.js";

/** Volume over area to the power 1.5. Above this, a quad is twisted in space and does not cross itself. */
const TWISTED = 0.1;

/** The corner, 0 or 1, whose diagonal cuts a quad in two; or -1 if it crosses itself or is degenerate. */
export function quadDiagonal(positions: Float32Array, a: number, b: number, c: number, d: number): number {
  const first = judgeDiagonal(positions, 3 * a, 3 * b, 3 * c, 3 * d);
  if (first === "inside") return 0;
  if (judgeDiagonal(positions, 3 * b, 3 * c, 3 * d, 3 * a) === "inside") return 1;
  return first === "twisted" ? 0 : -1;
}

/** Compares the triangles on the two sides of the diagonal from `a` to `c`. */
function judgeDiagonal(p: Float32Array, a: number, b: number, c: number, d: number): "inside" | "outside" | "twisted" {
  const bx = p[b] - p[a];
  const by = p[b + 1] - p[a + 1];
  const bz = p[b + 2] - p[a + 2];
  const cx = p[c] - p[a];
  const cy = p[c + 1] - p[a + 1];
  const cz = p[c + 2] - p[a + 2];
  const dx = p[d] - p[a];
  const dy = p[d + 1] - p[a + 1];
  const dz = p[d + 2] - p[a + 2];
  const mx = by * cz - bz * cy;
  const my = bz * cx - bx * cz;
  const mz = bx * cy - by * cx;
  const nx = cy * dz - cz * dy;
  const ny = cz * dx - cx * dz;
  const nz = cx * dy - cy * dx;
  const larger = Math.max(mx * mx + my * my + mz * mz, nx * nx + ny * ny + nz * nz);
  if (mx * nx + my * ny + mz * nz > SLIVER * larger) return "inside";
  return Math.abs(mx * dx + my * dy + mz * dz) > TWISTED * larger ** 0.75 ? "twisted" : "outside";
}
