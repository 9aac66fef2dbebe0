import sharp from "sharp";
import { assemble } from "../../server/assemble/index.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { rotation } from "../../server/scene/matrix.js";
import type { Matrix, Part, Vec3 } from "../../server/scene/model.js";
import type { Mesh } from "./knot.js";
import { readSample } from "./real-files.js";
import type { Texture } from "./texture.js";

/** About what the camera of the plain scene takes in. */
const LONGEST_SIDE = 1.9;

/** A public sample of one mesh with normals or none, and a square colour texture: turned, centred and scaled. */
export async function sample(name: string, angles: Vec3): Promise<{ mesh: Mesh; texture: Texture }> {
  const { mesh, material } = await readPart(name);
  const image = material.textures.color?.image;
  if (!image || !mesh.uvs) throw new Error(`The sample ${name} has no colour texture.`);
  const { data, info } = await sharp(image.bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const turn = rotation(angles);
  const positions = fitted(turned(mesh.positions, turn));
  const indices = Uint32Array.from(mesh.indices ?? Array(positions.length / 3).keys());
  const normals = mesh.normals ? turned(mesh.normals, turn) : summedNormals(positions, indices);
  return {
    mesh: { positions, normals, indices, uvs: Float32Array.from(mesh.uvs) },
    texture: { side: info.width, texels: Uint8Array.from(data) },
  };
}

async function readPart(name: string): Promise<Part> {
  const { scene, files } = await readRequest({ files: await readSample(name) }, DEFAULT_LIMITS);
  return (await assemble(scene, files, DEFAULT_LIMITS)).parts[0];
}

function turned(vectors: Float32Array, m: Matrix): Mesh["positions"] {
  return Float32Array.from(vectors, (_, i) => {
    const [k, at] = [i % 3, i - (i % 3)];
    return m[k] * vectors[at] + m[4 + k] * vectors[at + 1] + m[8 + k] * vectors[at + 2];
  });
}

function fitted(positions: Mesh["positions"]): Mesh["positions"] {
  const axes = [0, 1, 2].map((k) => positions.filter((_, i) => i % 3 === k).sort());
  const scale = LONGEST_SIDE / Math.max(...axes.map((axis) => axis[axis.length - 1] - axis[0]));
  const centre = axes.map((axis) => (axis[0] + axis[axis.length - 1]) / 2);
  return positions.map((value, i) => (value - centre[i % 3]) * scale);
}

/** At each vertex, the direction of the sum of its triangles' normals. */
function summedNormals(positions: Float32Array, indices: Uint32Array): Mesh["normals"] {
  const sums = new Float32Array(positions.length);
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = indices.subarray(first, first + 3);
    const edge = (to: number, k: number): number => positions[3 * to + (k % 3)] - positions[3 * a + (k % 3)];
    for (let k = 0; k < 3; k++) {
      const cross = edge(b, k + 1) * edge(c, k + 2) - edge(b, k + 2) * edge(c, k + 1);
      for (const vertex of [a, b, c]) sums[3 * vertex + k] += cross;
    }
  }
  return sums.map((value, i) => value / (Math.hypot(...sums.subarray(i - (i % 3), i - (i % 3) + 3)) || 1));
}
