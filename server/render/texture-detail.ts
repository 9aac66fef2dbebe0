/** Finds the mipmap levels that a framed picture would not read, so that they need not be made. */
import type { Size } from "../formats/images/index.js";
import { elementCount } from "../formats/problems.js";
import { multiply } from "../scene/matrix.js";
import type { Matrix, Mesh, Part, Texture } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import { axesOf } from "./stage/axes.js";

/** Of the picture. Nearly every model has a few triangles whose texture is stretched or squashed to nothing. */
const IGNORED_SHARE = 1 / 1000;
const MOST_HALVINGS = 6;

/** One use of an image. */
export interface Use {
  part: Part;
  texture: Texture;
}

/** The most that each triangle can cover, in squares of the size by which a level is chosen. */
export class Coverage {
  private readonly areas = new Map<Part, Float64Array>();
  private readonly squaresPerArea: number;
  private readonly ignoredSquares: number;

  /** None where a texture may be seen from close by, or through a lens or a curved mirror. */
  static of(scene: Scene, parts: Part[]): Coverage | undefined {
    const { camera, engine, views, turntable } = scene;
    const isFramed = !camera.position && !camera.height && !views && !turntable;
    return isFramed && engine !== "raytrace" ? new Coverage(scene, parts) : undefined;
  }

  private constructor(scene: Scene, parts: Part[]) {
    const { camera, width, height, samples } = scene;
    const { right, up, back } = axesOf(camera);
    const toCamera = [...[0, 1, 2].flatMap((axis) => [right[axis], up[axis], back[axis], 0]), 0, 0, 0, 1];
    const filled = 1 - 2 * camera.margin;
    const slope = camera.type === "perspective" ? (filled * Math.tan((camera.fov * Math.PI) / 360)) / height : 0;
    const frame = new Frame(slope * width, slope * height);
    for (const part of parts) {
      if (!part.mesh.kind) this.areas.set(part, measure(part.mesh, multiply(toCamera, part.matrix), frame));
    }
    const squaresAPixel = Math.max(1, samples / 4);
    // Off the axis, a surface that faces the eye is stretched.
    const stretch = Math.hypot(1, slope * width, slope * height);
    this.squaresPerArea = squaresAPixel * stretch * (frame.greatestScale(width, height) * filled) ** 2;
    this.ignoredSquares = squaresAPixel * IGNORED_SHARE * width * height;
  }

  /** How often an image can be halved and still have a texel for each square. */
  spareHalvings(uses: Use[], { width, height }: Size): number {
    const squaresAt = new Float64Array(MOST_HALVINGS + 1);
    for (const { part, texture } of uses) {
      const areas = this.areas.get(part);
      const uvs = texture.usesUvs2 ? part.mesh.uvs2 : part.mesh.uvs;
      if (!areas || !uvs || texture.isPixelated) return 0;
      const [a, b, c, d] = texture.transform ?? [1, 0, 0, 1];
      const texelsPerArea = Math.abs(a * d - b * c) * width * height;
      for (const [triangle, area] of areas.entries()) {
        const squares = area * this.squaresPerArea;
        const level = Math.floor(Math.log2((uvArea(part.mesh, uvs, triangle) * texelsPerArea) / squares) / 2);
        squaresAt[level > 0 ? Math.min(level, MOST_HALVINGS) : 0] += squares;
      }
    }
    let halvings = 0;
    for (let finer = squaresAt[0]; halvings < MOST_HALVINGS && finer <= this.ignoredSquares; ) {
      finer += squaresAt[++halvings];
    }
    return halvings;
  }
}

/** The tightest frustum round some points, in the camera's axes. Slopes of 0 make it orthographic. */
class Frame {
  private readonly reaches = new Float64Array(5).fill(-Infinity);

  constructor(
    private readonly slopeX: number,
    private readonly slopeY: number,
  ) {}

  add(x: number, y: number, z: number): void {
    const { reaches, slopeX, slopeY } = this;
    reaches[0] = Math.max(reaches[0], slopeX * z + x);
    reaches[1] = Math.max(reaches[1], slopeX * z - x);
    reaches[2] = Math.max(reaches[2], slopeY * z + y);
    reaches[3] = Math.max(reaches[3], slopeY * z - y);
    reaches[4] = Math.max(reaches[4], z);
  }

  /** Pixels a unit, at the depth of the nearest point. */
  greatestScale(width: number, height: number): number {
    const [right, left, top, bottom, front] = this.reaches;
    const across = Math.max(0, right + left - 2 * this.slopeX * front);
    const down = Math.max(0, top + bottom - 2 * this.slopeY * front);
    return Math.min(width / across, height / down);
  }
}

/** Gives each triangle's area, and adds its corners to the frame. Those that the core drops count for nothing. */
function measure(mesh: Mesh, m: Matrix, frame: Frame): Float64Array {
  const { positions, indices } = mesh;
  const areas = new Float64Array(elementCount(mesh));
  const p = new Float64Array(9);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      const at = 3 * (indices?.[3 * triangle + corner] ?? 3 * triangle + corner);
      for (let k = 0; k < 3; k++) {
        p[3 * corner + k] =
          m[k] * positions[at] + m[4 + k] * positions[at + 1] + m[8 + k] * positions[at + 2] + m[12 + k];
      }
    }
    const area = Math.sqrt(crossTerm(p, 0, 1) ** 2 + crossTerm(p, 1, 2) ** 2 + crossTerm(p, 2, 0) ** 2) / 2;
    if (!(area > 0 && area < Infinity)) continue;
    areas[triangle] = area;
    for (let at = 0; at < 9; at += 3) frame.add(p[at], p[at + 1], p[at + 2]);
  }
  return areas;
}

function crossTerm(p: Float64Array, i: number, j: number): number {
  return (p[3 + i] - p[i]) * (p[6 + j] - p[j]) - (p[3 + j] - p[j]) * (p[6 + i] - p[i]);
}

function uvArea({ indices }: Mesh, uvs: Float32Array, triangle: number): number {
  const first = 3 * triangle;
  const a = 2 * (indices?.[first] ?? first);
  const b = 2 * (indices?.[first + 1] ?? first + 1);
  const c = 2 * (indices?.[first + 2] ?? first + 2);
  return Math.abs((uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) - (uvs[b + 1] - uvs[a + 1]) * (uvs[c] - uvs[a])) / 2;
}
