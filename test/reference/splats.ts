/** Gaussian splats by the equations of Kerbl et al. (2023): every splat at every pixel, in doubles. */

import { Pixels } from "../support/pixels.js";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const transpose = (m) => m[0].map((_, column) => m.map((row) => row[column]));
const product = (...matrices) => matrices.reduce((a, b) => a.map((row) => transpose(b).map((c) => dot(row, c))));
const minus = (a, b) => a.map((value, i) => value - b[i]);
const unit = (a) => a.map((value) => value / Math.hypot(...a));
const cross = ([a, b, c], [d, e, f]) => [b * f - c * e, c * d - a * f, a * e - b * d];
const clamp = (value, bound) => Math.max(-bound, Math.min(bound, value));
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

function rotationOf(quaternion) {
  const [x, y, z, w] = unit(quaternion);
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
}

/** The associated Legendre polynomial, with the Condon–Shortley phase. */
function legendre(l, m, z) {
  if (l < m) return 0;
  if (l === m) return m === 0 ? 1 : -(2 * m - 1) * Math.sqrt(1 - z * z) * legendre(m - 1, m - 1, z);
  return ((2 * l - 1) * z * legendre(l - 1, m, z) - (l + m - 1) * legendre(l - 2, m, z)) / (l - m);
}

/** The real spherical harmonic number l² + l + m, from its definition. */
function harmonic(index, [x, y, z]) {
  const l = Math.floor(Math.sqrt(index));
  const order = index - l * l - l;
  const m = Math.abs(order);
  const around = m === 0 ? 1 : Math.SQRT2 * (order < 0 ? Math.sin : Math.cos)(m * Math.atan2(y, x));
  return Math.sqrt((((2 * l + 1) / (4 * Math.PI)) * factorial(l - m)) / factorial(l + m)) * legendre(l, m, z) * around;
}

function project(splat, { matrix, isAntialiased }, { width, height, camera }) {
  const forward = unit(minus(camera.target, camera.position));
  const right = unit(cross(forward, [0, 1, 0]));
  const W = [right, cross(forward, right), forward];
  const columns = [0, 4, 8].map((at) => [...matrix].slice(at, at + 3));
  const A = transpose(columns);
  const centre = A.map((row, axis) => dot(row, splat.centre) + matrix[12 + axis]);
  const offset = minus(centre, camera.position);
  const [x, y, depth] = W.map((row) => dot(row, offset));

  const isFlat = camera.type === "orthographic";
  const slope = Math.tan((camera.fov * Math.PI) / 360);
  const k = isFlat ? height / camera.height : height / (2 * slope * depth);
  const J = [
    [k, 0, isFlat ? 0 : -k * clamp(x / depth, (1.3 * slope * width) / height)],
    [0, k, isFlat ? 0 : -k * clamp(y / depth, 1.3 * slope)],
  ];
  const S = splat.scale.map((scale, axis) => [0, 0, 0].with(axis, scale));
  const M = product(J, W, A, rotationOf(splat.rotation), S);
  const [[xx, b], [, yy]] = product(M, transpose(M));
  const [a, c] = [xx + 0.3, yy + 0.3];
  const determinant = a * c - b * b;

  const [p, q, r] = columns;
  const inverse = [cross(q, r), cross(r, p), cross(p, q)].map((row) => row.map((v) => v / dot(p, cross(q, r))));
  const direction = unit(inverse.map((row) => dot(row, isFlat ? forward : offset)));
  const Y = splat.sh.map((_, i) => harmonic(i + 1, direction));
  return {
    depth,
    distance: Math.hypot(...offset),
    at: [width / 2 + k * x, height / 2 + k * y],
    conic: [c / determinant, -b / determinant, a / determinant],
    opacity: splat.opacity * (isAntialiased ? Math.sqrt((xx * yy - b * b) / determinant) : 1),
    color: splat.color.map((base, i) =>
      Math.max(
        0,
        splat.sh.reduce((sum, rgb, n) => sum + rgb[i] * Y[n], base),
      ),
    ),
  };
}

/** Draws `sets` over the opaque picture `under`. `depthAt` gives the depth of the surface at a pixel. */
export function drawSplats(sets, scene, under: Pixels, depthAt = (_x, _y) => Infinity): Pixels {
  const key = sets.every((set) => set.sortsByDistance) ? "distance" : "depth";
  const ellipses = sets
    .flatMap((set) => set.splats.map((splat) => project(splat, set, scene)))
    .filter(({ depth }) => depth > 0)
    .sort((a, b) => a[key] - b[key]);
  const picture = new Pixels(under.width, under.height);
  for (const [x, y] of picture.where(() => true)) {
    const sum = [0, 0, 0];
    let T = 1;
    for (const { at, conic, opacity, color, depth } of ellipses) {
      const dx = x + 0.5 - at[0];
      const dy = y + 0.5 - at[1];
      const dSquared = conic[0] * dx * dx + 2 * conic[1] * dx * dy + conic[2] * dy * dy;
      const alpha = Math.min(0.99, opacity * Math.exp(-dSquared / 2));
      if (dSquared > 9 || alpha < 1 / 255 || depth > depthAt(x, y)) continue;
      for (let i = 0; i < 3; i++) sum[i] += T * alpha * color[i];
      T *= 1 - alpha;
    }
    const [r, g, b] = sum.map((value, i) => Math.min(255, Math.round(255 * value + T * under.at(x, y)[i])));
    picture.set(x, y, [r, g, b, 255]);
  }
  return picture;
}
