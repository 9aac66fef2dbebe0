/** A first look at an object's triangles, which decides how they are to be split and coloured. */

import type { Texture } from "../../scene/model.js";
import { sharedTexture } from "./bake.js";
import { NO_COLOR } from "./colors.js";
import { MAX_GRADIENT_DEPTH } from "./layers.js";
import type { MeshData } from "./mesh-data.js";
import type { ReadState } from "./read-state.js";
import type { TriangleProperties } from "./triangle-properties.js";

/** With more plain colours than this, one mesh with vertex colours is cheaper than a mesh for each. */
const MAX_PLAIN_COLORS = 32;

export interface Survey {
  /** 1 for each triangle that is printed and has valid corners. */
  isDrawn: Uint8Array;
  /** Set if every triangle is drawn, unpainted, in this plain colour and with this extruder. */
  only?: { color: number; extruder: number };
  /** Whether opaque plain colours go into vertex colours. */
  isVaried: boolean;
  /** Whether a volume is split, or goes to several meshes. */
  isDivided: boolean;
  /** The most times that a gradient's triangle is halved. */
  gradientDepth: number;
  atlasTriangles: number;
  /** The textures that are multiplied by a colour. */
  tinted: Set<Texture>;
}

export function survey(data: MeshData, cursor: TriangleProperties, state: ReadState): Survey {
  const indices = data.indices();
  const isDrawn = new Uint8Array(data.triangleCount);
  const colors = new Set<number>();
  const textures = new Set<Texture | undefined>();
  const extruders = new Set<number>();
  const tinted = new Set<Texture>();
  const depths = new Array<number>(MAX_GRADIENT_DEPTH + 1).fill(0);
  let atlasTriangles = 0;
  let hasGradients = false;
  let hasOwnMeshes = false;
  for (let triangle = 0, at = 0; triangle < data.triangleCount; triangle++, at += 3) {
    const isValid = Math.max(indices[at], indices[at + 1], indices[at + 2]) < data.vertexCount;
    if (!isValid || !cursor.moveTo(triangle)) continue;
    isDrawn[triangle] = 1;
    const { stack, color } = cursor;
    extruders.add(cursor.volume?.extruder ?? 0);
    if (!stack) {
      if (colors.size <= MAX_PLAIN_COLORS) colors.add(color);
      hasOwnMeshes ||= !isOpaque(color);
    } else if (stack.textured.length === 0) {
      hasGradients = true;
      depths[stack.gradientDepth()]++;
    } else {
      const texture = sharedTexture(stack, state);
      textures.add(texture);
      if (!texture) atlasTriangles++;
      else if (stack.isProduct && stack.layers.length > 1) {
        tinted.add(texture);
        depths[stack.gradientDepth()]++;
      }
    }
  }
  const isVaried = hasGradients || colors.size > MAX_PLAIN_COLORS;
  const meshes = textures.size + (isVaried ? 1 + Number(hasOwnMeshes) : colors.size);
  const gradientDepth = affordableDepth(depths, state);
  const isDivided = meshes > 1 || gradientDepth > 0 || data.paint !== undefined;
  const isPlain = !isDivided && !isVaried && textures.size === 0 && extruders.size === 1 && !isDrawn.includes(0);
  const only = isPlain ? { color: [...colors][0] ?? NO_COLOR, extruder: [...extruders][0] } : undefined;
  return { isDrawn, only, isVaried, isDivided, gradientDepth, atlasTriangles, tinted };
}

export function isOpaque(color: number): boolean {
  return (color & 255) === 255;
}

/** `counts` says how many triangles ask for each depth. A mesh that cannot afford it has small triangles anyway. */
function affordableDepth(counts: number[], state: ReadState): number {
  for (let limit = counts.findLastIndex((count) => count > 0); limit > 0; limit--) {
    const added = counts.reduce((sum, count, depth) => sum + count * (4 ** Math.min(depth, limit) - 1), 0);
    if (added > state.gradientTrianglesLeft) continue;
    state.gradientTrianglesLeft -= added;
    return limit;
  }
  return 0;
}
