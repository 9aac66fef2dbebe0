// A splat on the screen.
//
// Its covariance is kept in factors, which stay accurate for a long, thin splat where the inverse matrix does not.
// At (dx, dy) pixels from the centre, the Mahalanobis distance d is
//
//     d² = u² + v²,   u = (dx − shear · dy) · uPerPixel,   v = dy · vPerPixel
//
// so each row of pixels is a Gaussian of the same width, about x + shear · dy.

/** Three vectors, in this order, so that `project` can write four splats by transposing. */
@unmanaged
export class Ellipse {
  x: f32;
  y: f32;
  shear: f32;
  uPerPixel: f32;

  vPerPixel: f32;
  /** The d² past which it is not drawn. */
  limit: f32;
  /** As in the sample buffer. */
  invW: f32;
  rows: i32;

  red: f32;
  green: f32;
  blue: f32;
  opacity: f32;
}

// `rows` is the rows of pixels that a splat touches:
//
//   bit 31          16 15            0
//      ┌──────────────┬──────────────┐
//      │  past last   │    first     │
//      └──────────────┴──────────────┘

/** @inline */
export function firstRow(rows: i32): i32 {
  return rows & 0xffff;
}

/** @inline */
export function endRow(rows: i32): i32 {
  return rows >>> 16;
}
