/** Finds the mipmap levels that need not be stored, and those that a framed picture would not read at all. */
import type { Size } from "../images/index.js";
import { elementCount } from "../mesh/counts.js";
import { axesOf } from "../scene/axes.js";
import { multiply } from "../scene/matrix.js";
import type { Matrix, Mesh, Part, Texture, TextureSlot } from "../scene/model.js";
import { tracesRays } from "../scene/schema/method.js";
import type { Scene } from "../scene/schema.js";
import { filteringOf } from "./filtering.js";

/** The next level has under 1 / 64 of the texels, so skipping it too would save nothing. */
const MAX_SKIPPED_LEVELS = 3;
/** A level is worth storing up to this many texels for each read: measured on real files. */
const TEXELS_PER_READ = 4;
const MAX_UNUSED_LEVELS = 6;
/** For each triangle, with edges e and f from its first corner: its area, e·e, e·f, f·f, and its area as the camera sees it. */
const SHAPE_SIZE = 5;
/**
 * The share of the picture in which a stretched texture may miss a level that only anisotropic filtering reads. It is
 * then still as sharp as trilinear filtering shows it face-on.
 */
const IGNORED_STRETCHED_SHARE = 1 / 16;

/** How many cells can read each level and no finer one, under each filter. */
interface CellsByLevel {
  trilinear: Float64Array;
  anisotropic: Float64Array;
}

/** One use of an image. */
export interface TextureUse {
  part: Part;
  slot: TextureSlot;
  texture: Texture;
}

/** About how many times a picture samples a texture that fills it. */
export function readsOf({ width, height, samples, engine, turntable }: Scene): number {
  return width * height * (turntable?.frames ?? 1) * (tracesRays(engine) ? samples : Math.max(1, samples / 4));
}

/** How many levels are cheaper to compute as they are read than to store. A coarser level's texels each cost more. */
export function levelsToSkip({ width, height }: Size, reads: number): number {
  let level = 0;
  while (level < MAX_SKIPPED_LEVELS && (width * height) / 4 ** level > TEXELS_PER_READ * reads * 2 ** level) level++;
  return level;
}

/** An upper bound on each triangle's area on screen, in cells: the pixels, or parts of one, that choose a mip level. */
export class ScreenFootprint {
  private readonly shapes = new Map<Part, Float64Array>();
  private readonly cellsPerArea: number;
  private readonly cells: number;
  /** Off the axis, a surface that faces the eye is stretched, one way, by up to this. */
  private readonly stretch: number;
  private readonly maxAnisotropy: number;

  /** Undefined where a texture may be seen from close by, or through a lens or a curved mirror. */
  static of(scene: Scene, parts: Part[]): ScreenFootprint | undefined {
    const { camera, engine, views, turntable } = scene;
    const isFramed = !camera.position && !camera.height && !views && !turntable;
    return isFramed && !tracesRays(engine) ? new ScreenFootprint(scene, parts) : undefined;
  }

  private constructor(scene: Scene, parts: Part[]) {
    const { camera, width, height, samples } = scene;
    const { right, up, back } = axesOf(camera);
    const toCamera = [...[0, 1, 2].flatMap((axis) => [right[axis], up[axis], back[axis], 0]), 0, 0, 0, 1];
    const filled = 1 - 2 * camera.margin;
    const slope = camera.type === "perspective" ? (filled * Math.tan((camera.fov * Math.PI) / 360)) / height : 0;
    const frustum = new BoundingFrustum(slope * width, slope * height);
    for (const part of parts) {
      if (!part.mesh.kind) this.shapes.set(part, measure(part.mesh, multiply(toCamera, part.matrix), frustum));
    }
    const cellsPerPixel = Math.max(1, samples / 4);
    this.stretch = Math.hypot(1, slope * width, slope * height);
    this.cellsPerArea = cellsPerPixel * this.stretch * (frustum.maxScale(width, height) * filled) ** 2;
    this.maxAnisotropy = filteringOf(scene).maxAnisotropy;
    this.cells = cellsPerPixel * width * height;
  }

  /** How often an image can be halved before more than `ignoredShare` of the picture would miss a level. */
  unusedLevels(uses: TextureUse[], size: Size, ignoredShare: number): number {
    const zeros = () => new Float64Array(MAX_UNUSED_LEVELS + 1);
    const cells = { trilinear: zeros(), anisotropic: zeros() };
    for (const use of uses) if (!this.addCells(use, size, cells)) return 0;
    return Math.min(
      this.levelsWithin(cells.trilinear, ignoredShare),
      this.levelsWithin(cells.anisotropic, IGNORED_STRETCHED_SHARE),
    );
  }

  private levelsWithin(cellsByLevel: Float64Array, ignoredShare: number): number {
    let levels = 0;
    for (let finer = cellsByLevel[0]; levels < MAX_UNUSED_LEVELS && finer <= ignoredShare * this.cells; ) {
      finer += cellsByLevel[++levels];
    }
    return levels;
  }

  /** Counts each triangle's cells under the finest level that it can read. False where that cannot be told. */
  private addCells({ part, texture }: TextureUse, { width, height }: Size, cells: CellsByLevel): boolean {
    const shapes = this.shapes.get(part);
    const { indices } = part.mesh;
    const uvs = texture.usesUvs2 ? part.mesh.uvs2 : part.mesh.uvs;
    if (!shapes || !uvs || texture.isPixelated || texture.minFilter) return false;
    const [a, b, c, d] = texture.transform ?? [1, 0, 0, 1];
    const uvAt = (corner: number): number => 2 * (indices?.[corner] ?? corner);
    const across = (from: number, to: number) =>
      width * (a * (uvs[to] - uvs[from]) + c * (uvs[to + 1] - uvs[from + 1]));
    const down = (from: number, to: number) => height * (b * (uvs[to] - uvs[from]) + d * (uvs[to + 1] - uvs[from + 1]));
    for (let at = 0, corner = 0; at < shapes.length; at += SHAPE_SIZE, corner += 3) {
      const p = uvAt(corner);
      const q = uvAt(corner + 1);
      const r = uvAt(corner + 2);
      this.addTriangle(shapes, at, across(p, q), down(p, q), across(p, r), down(p, r), cells);
    }
    return true;
  }

  /**
   * For a triangle whose edges span (eu, ev) and (fu, fv) texels. Trilinear filtering goes
   * by the longer of a pixel's two steps. Its square is at least the area that they span, and at least the mean of
   * their squares, which stays large where a texture is smeared one way. Anisotropic filtering goes by the footprint's
   * minor axis, which no slant makes shorter, until it runs out of probes.
   */
  private addTriangle(
    shapes: Float64Array,
    at: number,
    eu: number,
    ev: number,
    fu: number,
    fv: number,
    cells: CellsByLevel,
  ): void {
    const twiceArea = 2 * shapes[at];
    const squaredSteps =
      (eu * eu + ev * ev) * shapes[at + 3] -
      2 * (eu * fu + ev * fv) * shapes[at + 2] +
      (fu * fu + fv * fv) * shapes[at + 1];
    const area = Math.abs(eu * fv - ev * fu) / twiceArea;
    const mean = squaredSteps / (2 * twiceArea ** 2);
    cells.trilinear[this.levelAt(Math.max(area, mean / this.stretch))] += shapes[at] * this.cellsPerArea;
    if (this.maxAnisotropy === 1) return;
    const radius = Math.sqrt(Math.max(0, mean ** 2 - area ** 2));
    const narrowest = Math.max(mean - radius, (mean + radius) / this.maxAnisotropy ** 2);
    cells.anisotropic[this.levelAt(narrowest / this.stretch)] += shapes[at + 4] * this.cellsPerArea;
  }

  /** `density` is in squared texels per unit. */
  private levelAt(density: number): number {
    // The anisotropic filter reads only the coarser level over the last quarter of the way to it.
    const reach = this.maxAnisotropy > 1 ? 0.25 : 0;
    const level = Math.floor(Math.log2(density / this.cellsPerArea) / 2 + reach);
    return level > 0 ? Math.min(level, MAX_UNUSED_LEVELS) : 0;
  }
}

/** The tightest frustum round some points, in the camera's axes. Slopes of 0 make it orthographic. */
class BoundingFrustum {
  private readonly planeOffsets = new Float64Array(5).fill(-Infinity);

  constructor(
    private readonly slopeX: number,
    private readonly slopeY: number,
  ) {}

  add(x: number, y: number, z: number): void {
    const { planeOffsets, slopeX, slopeY } = this;
    planeOffsets[0] = Math.max(planeOffsets[0], slopeX * z + x);
    planeOffsets[1] = Math.max(planeOffsets[1], slopeX * z - x);
    planeOffsets[2] = Math.max(planeOffsets[2], slopeY * z + y);
    planeOffsets[3] = Math.max(planeOffsets[3], slopeY * z - y);
    planeOffsets[4] = Math.max(planeOffsets[4], z);
  }

  /** Pixels per unit, at the depth of the nearest point. */
  maxScale(width: number, height: number): number {
    const [right, left, top, bottom, front] = this.planeOffsets;
    const across = Math.max(0, right + left - 2 * this.slopeX * front);
    const down = Math.max(0, top + bottom - 2 * this.slopeY * front);
    return Math.min(width / across, height / down);
  }
}

/** Gives each triangle's shape, and adds its corners to the frustum. Those that the core drops count for nothing. */
function measure(mesh: Mesh, m: Matrix, frustum: BoundingFrustum): Float64Array {
  const { positions, indices } = mesh;
  const count = elementCount(mesh);
  const shapes = new Float64Array(SHAPE_SIZE * count);
  const p = new Float64Array(9);
  for (let triangle = 0; triangle < count; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      const at = 3 * (indices?.[3 * triangle + corner] ?? 3 * triangle + corner);
      for (let k = 0; k < 3; k++) {
        p[3 * corner + k] =
          m[k] * positions[at] + m[4 + k] * positions[at + 1] + m[8 + k] * positions[at + 2] + m[12 + k];
      }
    }
    const area = Math.sqrt(crossTerm(p, 0, 1) ** 2 + crossTerm(p, 1, 2) ** 2 + crossTerm(p, 2, 0) ** 2) / 2;
    if (!(area > 0 && area < Infinity)) continue;
    const shape = SHAPE_SIZE * triangle;
    shapes[shape] = area;
    shapes[shape + 4] = Math.abs(crossTerm(p, 0, 1)) / 2;
    for (let k = 0; k < 3; k++) {
      const e = p[3 + k] - p[k];
      const f = p[6 + k] - p[k];
      shapes[shape + 1] += e * e;
      shapes[shape + 2] += e * f;
      shapes[shape + 3] += f * f;
    }
    for (let at = 0; at < 9; at += 3) frustum.add(p[at], p[at + 1], p[at + 2]);
  }
  return shapes;
}

function crossTerm(p: Float64Array, i: number, j: number): number {
  return (p[3 + i] - p[i]) * (p[6 + j] - p[j]) - (p[3 + j] - p[j]) * (p[6 + i] - p[i]);
}
