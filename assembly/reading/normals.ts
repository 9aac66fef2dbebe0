import { dotAt, Faces, sampleAt, storeNormal, vertexAt } from "./faces";

const FACE_NORMAL = memory.data(12, 4);

/**
 * Compares a sample of `size` triangles with their corners' normals, and stores two counts at `counts`: the triangles
 * whose cosines are all below `faceCosine`, or one below `cornerCosine`; and the corners within `sidewaysCosine` of 0.
 */
export function compareNormals(
  triangles: Faces,
  normals: usize,
  size: u32,
  faceCosine: f64,
  cornerCosine: f64,
  sidewaysCosine: f64,
  counts: usize,
): void {
  let opposed = 0;
  let sideways = 0;
  for (let each: u32 = 0; each < size; each++) {
    const triangle = sampleAt(each, size, triangles.count);
    if (!storeNormal(triangles, triangle, FACE_NORMAL)) continue;
    let allBehind = 1;
    let oneFarBehind = 0;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const vertex = vertexAt(triangles, corner);
      const cosine = dotAt(FACE_NORMAL, 0, normals, vertex) / sqrt(dotAt(normals, vertex, normals, vertex));
      allBehind &= i32(cosine < faceCosine);
      oneFarBehind |= i32(cosine < cornerCosine);
      sideways += i32(abs(cosine) < sidewaysCosine);
    }
    opposed += allBehind | oneFarBehind;
  }
  store<u32>(counts, opposed);
  store<u32>(counts, sideways, 4);
}
