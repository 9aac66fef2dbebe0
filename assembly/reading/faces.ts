/** A mesh's faces, as `server/mesh/repair/kernel-faces.ts` lays them out. */
@unmanaged
export class Faces {
  positions: usize;
  vertexCount: u32;
  /** 0 if the corners are the vertices in order. */
  corners: usize;
  /** Each face's first corner, then the total. 0 if every face has `width` corners. */
  starts: usize;
  width: u32;
  count: u32;
}

/** @inline */
export function firstCorner(faces: Faces, face: u32): u32 {
  return faces.starts ? load<u32>(faces.starts + 4 * face) : face * faces.width;
}

/** @inline */
export function vertexAt(faces: Faces, corner: u32): u32 {
  const vertex = faces.corners ? load<u32>(faces.corners + 4 * corner) : corner;
  return select<u32>(vertex, 0, vertex < faces.vertexCount);
}

/** @inline */
export function component(vectors: usize, index: u32, axis: u32): f64 {
  return f64(load<f32>(vectors + 12 * index + 4 * axis));
}

/** The dot product of vector `i` of `a` and vector `j` of `b`. @inline */
export function dotAt(a: usize, i: u32, b: usize, j: u32): f64 {
  return (
    component(a, i, 0) * component(b, j, 0) +
    component(a, i, 1) * component(b, j, 1) +
    component(a, i, 2) * component(b, j, 2)
  );
}

/** Stores a face's unit normal, from the cross products of a fan. False, with zeros stored, if it has no area. */
export function storeNormal(faces: Faces, face: u32, normal: usize): bool {
  const positions = faces.positions;
  const start = firstCorner(faces, face);
  const end = firstCorner(faces, face + 1);
  let x: f64 = 0;
  let y: f64 = 0;
  let z: f64 = 0;
  for (let corner = start + 2; corner < end; corner++) {
    const origin = vertexAt(faces, start);
    const a = vertexAt(faces, corner - 1);
    const b = vertexAt(faces, corner);
    const ax = component(positions, a, 0) - component(positions, origin, 0);
    const ay = component(positions, a, 1) - component(positions, origin, 1);
    const az = component(positions, a, 2) - component(positions, origin, 2);
    const bx = component(positions, b, 0) - component(positions, origin, 0);
    const by = component(positions, b, 1) - component(positions, origin, 1);
    const bz = component(positions, b, 2) - component(positions, origin, 2);
    x += ay * bz - az * by;
    y += az * bx - ax * bz;
    z += ax * by - ay * bx;
  }
  const length = sqrt(x * x + y * y + z * z);
  const hasArea = length > 0 && length < Infinity;
  store<f32>(normal, hasArea ? f32(x / length) : 0);
  store<f32>(normal, hasArea ? f32(y / length) : 0, 4);
  store<f32>(normal, hasArea ? f32(z / length) : 0, 8);
  return hasArea;
}

/**
 * Stratified sampling: item `index` of a sample of `size` out of `count`. Its place within its stratum is
 * scrambled, so that a file's own period, such as front, back, front, back, cannot hide anything.
 */
export function sampleAt(index: u32, size: u32, count: u32): u32 {
  if (size === count) return index;
  const jitter = f64((index + 1) * 0x9e3779b9) / 4294967296;
  return u32(((f64(index) + jitter) * f64(count)) / f64(size));
}
