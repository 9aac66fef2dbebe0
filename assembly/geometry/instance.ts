// Transforms an instance of a mesh, and appends it to the world.

import { Values } from "../math/arrays";
import { lowHalves, splatX, splatY, splatZ, withW, wOf } from "../math/lanes";
import { dot3, iadd, isplat, ONE, times, ZERO } from "../math/simd";
import { cross, dot, normalize } from "../math/vector";
import { world } from "../scene/world";
import { appendPolygons } from "./instance-polygons";
import { Mesh } from "./mesh";

const matrix = changetype<Values<f64>>(memory.data(16 * 8, 16));

/** Where the server writes the sixteen doubles, by columns, for `appendInstance`. */
export function instanceMatrix(): usize {
  return matrix.address;
}

/** Two rows of matrix · (x, y, z, 1). @inline */
function twoRows(row: i32, x: v128, y: v128, z: v128): v128 {
  const at = matrix.addressOf(row);
  const xy = f64x2.add(f64x2.mul(v128.load(at), x), f64x2.mul(v128.load(at, 32), y));
  return f32x4.demote_f64x2_zero(f64x2.add(f64x2.add(xy, f64x2.mul(v128.load(at, 64), z)), v128.load(at, 96)));
}

/** Of the matrix without its translation. */
function largestEntry(): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < 11; i++) largest = max(largest, abs(matrix[i]));
  return largest;
}

/** A column of the matrix, scaled so that products of columns fit single precision. */
function axis(column: i32): v128 {
  const largest = largestEntry();
  const at = 4 * column;
  return f32x4(f32(matrix[at] / largest), f32(matrix[at + 1] / largest), f32(matrix[at + 2] / largest), 0);
}

function appendVertices(mesh: Mesh, mirrors: bool): void {
  // The cofactors are the inverse transpose up to a factor, and still exist where a scale is zero.
  const sign: f32 = mirrors ? -1 : 1;
  const normalX = times(cross(axis(1), axis(2)), sign);
  const normalY = times(cross(axis(2), axis(0)), sign);
  const normalZ = times(cross(axis(0), axis(1)), sign);
  const first = world.vertexCount;
  const positions = mesh.positions;

  for (let vertex = 0, end = mesh.vertexCount; vertex < end; vertex++) {
    const source = mesh.source(vertex);
    // In doubles, so that a large offset cancels before anything is rounded.
    const x = f64x2.splat(positions.x(source));
    const y = f64x2.splat(positions.y(source));
    const z = f64x2.splat(positions.z(source));
    world.positions[first + vertex] = lowHalves(twoRows(0, x, y, z), twoRows(2, x, y, z));
    const N = mesh.normals[vertex];
    world.normals[first + vertex] = normalize(dot3(normalX, normalY, normalZ, splatX(N), splatY(N), splatZ(N)));
    if (world.uvs.exists) {
      const uv = mesh.uvs.exists ? mesh.uvs[source] : 0;
      world.uvs[first + vertex] = i64x2(uv, mesh.uvs2.exists ? mesh.uvs2[source] : uv);
    }
    if (world.colors.exists) world.colors[first + vertex] = mesh.colors.exists ? mesh.colors[source] : ONE;
  }
}

function appendTangents(mesh: Mesh, mirrors: bool): void {
  const x = axis(0);
  const y = axis(1);
  const z = axis(2);
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const T = mesh.tangents.exists ? mesh.tangents[mesh.source(vertex)] : ZERO;
    const transformed = normalize(dot3(x, y, z, splatX(T), splatY(T), splatZ(T)));
    world.tangents[world.vertexCount + vertex] = withW(transformed, mirrors ? -wOf(T) : wOf(T));
  }
}

/** A slab's new thickness is its old unit normal, transformed as an edge and measured along its new normal. */
function appendThicknessScales(mesh: Mesh): void {
  const x = axis(0);
  const y = axis(1);
  const z = axis(2);
  const scale = f32(largestEntry());
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const N = normalize(mesh.normals[vertex]);
    const across = dot3(x, y, z, splatX(N), splatY(N), splatZ(N));
    const worldVertex = world.vertexCount + vertex;
    world.thicknessScales[worldVertex] = scale * abs(dot(across, world.normals[worldVertex]));
  }
}

function appendTriangles(mesh: Mesh, mirrors: bool, material: i32): void {
  const firstVertex = world.vertexCount;
  const first = world.triangleCount;
  const to = world.corners(first);
  const indices = mesh.indices;
  for (let corner = 0, end = 3 * mesh.triangleCount; corner < end; corner += 4)
    to.store4(corner, iadd(indices.load4(corner), isplat(firstVertex)));
  if (world.materialIndices.exists) {
    const materialIndices = world.materialIndices.from(first);
    for (let triangle = 0, end = mesh.triangleCount; triangle < end; triangle += 4)
      materialIndices.store4(triangle, isplat(material));
  }
  // Swapping two corners keeps front faces in front under a mirror.
  for (let corner = 0; mirrors && corner < 3 * mesh.triangleCount; corner += 3) {
    to[corner + 1] = firstVertex + indices[corner + 2];
    to[corner + 2] = firstVertex + indices[corner + 1];
  }
}

export function appendInstance(mesh: Mesh, material: i32): void {
  const mirrors = dot(axis(0), cross(axis(1), axis(2))) < 0;
  appendVertices(mesh, mirrors);
  if (world.tangents.exists) appendTangents(mesh, mirrors);
  if (world.thicknessScales.exists) appendThicknessScales(mesh);
  appendTriangles(mesh, mirrors, material);
  if (world.polygonOf.exists) appendPolygons(mesh);

  const part = world.parts.push();
  part.material = material;
  part.firstTriangle = world.triangleCount;
  world.vertexCount += mesh.vertexCount;
  world.triangleCount += mesh.triangleCount;
  part.endTriangle = world.triangleCount;
}
