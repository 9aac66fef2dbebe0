// A prefiltered environment: one cube map for each level of roughness, side by side in one block.
// Texels stand on the corners of a face's cells, so two faces share the texels of their edge and leave no seam.

export const LEVELS = 8;
export const FACES = 6;
export const TEXEL_BYTES = 16;

/** Cells along a face's side, a byte for each level. */
export const FACE_SIZES = i8x16(127, 64, 48, 32, 24, 24, 24, 24, 0, 0, 0, 0, 0, 0, 0, 0);

export function faceSize(level: i32): i32 {
  return i8x16.extract_lane_u(i8x16.swizzle(FACE_SIZES, i8x16.splat(i8(level))), 0);
}

/** In bytes. That of `LEVELS` is the size of the block. */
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
