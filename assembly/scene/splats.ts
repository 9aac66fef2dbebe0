// Gaussian splats, as a file gives them, and their places in the world.

import { Bytes, Floats, Triples, Values, Vectors } from "../math/arrays";

/** In their own axes. */
@unmanaged
export class Splats {
  count: i32;
  centres: Triples;
  scales: Triples;
  /** Quaternions (x, y, z, w), of any length. */
  rotations: Vectors;
  /** The colour of degree 0, and the opacity. */
  colors: Vectors;
  /** How many spherical harmonics each has above degree 0: 0, 3, 8 or 15. */
  harmonicCount: i32;
  /** Their red, green and blue coefficients. Absent if they are given as `harmonicCodes`, which index `codebook`. */
  harmonics: Triples;
  harmonicCodes: Bytes;
  codebook: Floats;
  /** Whether the colours are linear light, and not sRGB numbers. */
  isLinear: bool;
  sortsByDistance: bool;
  /** Whether they were trained to fade as much as the screen's filter widens them (Yu et al., 2024). */
  isAntialiased: bool;
}

@unmanaged
export class SplatInstance {
  splats: Splats;
  /** To the world, by columns. */
  matrix: Values<f64>;
}
