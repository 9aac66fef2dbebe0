/** What the readers of Gaussian splats share. */

import { checkCount } from "../parsing/problems.js";
import type { Limits } from "../scene/limits.js";
import { DEFAULT_MATERIAL } from "../scene/materials.js";
import { IDENTITY } from "../scene/matrix.js";
import { claimMemory } from "../scene/memory.js";
import type { Material, Mesh, Model, ShDegree, Splats, UpAxis } from "../scene/model.js";

export interface SplatMesh extends Mesh {
  kind: "splats";
  splats: Splats;
}

/** The spherical harmonic of degree 0. A colour is 0.5 + `SH_C0` · dc. */
export const SH_C0 = 0.28209479177387814;

/** Splats carry their own colours, but every part has a material. */
export const SPLAT_MATERIAL: Material = { ...DEFAULT_MATERIAL, type: "unlit", color: [1, 1, 1, 1] };

/** The centre, scales, rotation and colour. */
const FLOATS_A_SPLAT = 3 + 3 + 4 + 4;

export function isSplats(mesh: Mesh): mesh is SplatMesh {
  return mesh.kind === "splats";
}

/** How many values a splat has in `sh`: 0, 9, 24 or 45. */
export function shLength(degree: ShDegree): number {
  return 3 * ((degree + 1) ** 2 - 1);
}

export function checkSplats(count: number, limits: Limits): void {
  checkCount(count, limits.maxTriangles, "splats", "Send fewer, or raise SHADELINE_MAX_TRIANGLES.");
}

/**
 * Zeroed splats for a reader to fill, once it has checked `count` against the file's bytes. With a codebook, `sh` is
 * bytes.
 */
export function allocateSplats(
  count: number,
  shDegree: ShDegree,
  limits: Limits,
  shCodebook?: Float32Array,
): SplatMesh {
  checkSplats(count, limits);
  const ShArray = shCodebook ? Uint8Array : Float32Array;
  const shValues = count * shLength(shDegree);
  claimMemory(count * FLOATS_A_SPLAT * Float32Array.BYTES_PER_ELEMENT + shValues * ShArray.BYTES_PER_ELEMENT);
  return {
    kind: "splats",
    positions: new Float32Array(3 * count),
    splats: {
      scales: new Float32Array(3 * count),
      rotations: new Float32Array(4 * count),
      colors: new Float32Array(4 * count),
      shDegree,
      ...(shDegree > 0 && { sh: new ShArray(shValues), shCodebook }),
    },
  };
}

/** The model of a file that holds one set of splats. */
export function splatModel(mesh: SplatMesh, upAxis: UpAxis, warnings: string[] = []): Model {
  return { parts: [{ mesh, material: SPLAT_MATERIAL, matrix: IDENTITY }], upAxis, warnings };
}
