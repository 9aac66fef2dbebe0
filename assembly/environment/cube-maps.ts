// A prefiltered environment: one cube map for each level of roughness, level / 7, in one block.
//
//   block  | level 0: a mirror          | level 1      | level 2  | ... | level 7 |
//   level  | +x | −x | +y | −y | +z | −z |
//   face   size + 1 rows of size + 1 texels
//   texel  | R | G | B | unused |  as f32
//
// Texels lie on the corners of a face's cells, not at their centres. Adjacent faces therefore hold the same values
// along their common edge, and bilinear filtering leaves no seam. A face of size 2:
//
//   v = −1   0───1───2
//            │   │   │
//            3───4───5
//            │   │   │
//   v = +1   6───7───8
//         u = −1     +1

export const LEVELS = 8;
export const FACES = 6;
export const TEXEL_BYTES = 16;

/** The number of cells along a face's edge, one byte for each level, so that a swizzle looks up four levels at once. */
export const FACE_SIZES = i8x16(127, 64, 48, 32, 24, 24, 24, 24, 0, 0, 0, 0, 0, 0, 0, 0);

export function faceSize(level: i32): i32 {
  return i8x16.extract_lane_u(i8x16.swizzle(FACE_SIZES, i8x16.splat(i8(level))), 0);
}

/** The byte offset of a level. `levelOffset(LEVELS)` is the size of the block. */
export function levelOffset(level: i32): i32 {
  let texels = 0;
  for (let finer = 0; finer < level; finer++) texels += FACES * (faceSize(finer) + 1) * (faceSize(finer) + 1);
  return texels * TEXEL_BYTES;
}

/** The faces are +x, −x, +y, −y, +z, −z. On each, u and v run from −1 to 1 along the other two axes in order. */
export function pointOnFace(face: i32, u: f32, v: f32): v128 {
  const major: f32 = face & 1 ? -1 : 1;
  if (face < 2) return f32x4(major, u, v, 0);
  return face < 4 ? f32x4(u, major, v, 0) : f32x4(u, v, major, 0);
}
