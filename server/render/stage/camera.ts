/** Turns the scene's camera into the core's view. */

import type { Axes } from "../../scene/axes.js";
import { type Box, cornersOf } from "../../scene/box.js";
import type { Vec3 } from "../../scene/model.js";
import type { Camera } from "../../scene/schema.js";
import { dot, subtract } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { framePerspective, type SupportFunction, slabs } from "./framing.js";
import type { RenderSpace } from "./render-space.js";

/** One frame's camera, in render space. */
export interface Viewpoint {
  axes: Axes;
  eye: Vec3;
  isOrthographic: boolean;
  /** Half the picture's height: in the world if orthographic, or else at a depth of 1. */
  halfHeight: number;
  near: number;
  far: number;
}

// The scene is at most one unit across in render space.
const MIN_NEAR = 1e-12;
/** Leaves room for overlaid normals. */
const DEPTH_PADDING = 0.04;
/** How far behind the scene a splat may be. More would cost the meshes beside it the precision of their depths. */
const MAX_BACKGROUND = 1024;
/** An orthographic eye this far back is outside the scene. */
const ORTHOGRAPHIC_DISTANCE = 2;
const MIN_HALF_HEIGHT = 1e-12;

export type Framing = Pick<Viewpoint, "eye" | "halfHeight">;

export function viewpointOf(camera: Camera, space: RenderSpace, axes: Axes, framing: Framing): Viewpoint {
  return {
    axes,
    ...framing,
    isOrthographic: camera.type === "orthographic",
    ...depthRange(camera, space, framing.eye, axes),
  };
}

/** Fits the scene in the picture. The eye is along the camera's axes, at least `distance` back if perspective. */
export function fitFramedCamera(
  support: SupportFunction,
  camera: Camera,
  aspect: number,
  space: RenderSpace,
  distance?: number,
): Framing {
  if (camera.type === "perspective") {
    const halfHeight = halfHeightOfLens(camera);
    const slope = halfHeight * (1 - 2 * camera.margin);
    return { eye: framePerspective(support, [slope * aspect, slope], distance), halfHeight };
  }
  const [x, y] = slabs(support, [0, 0]);
  const halfHeight = givenHalfHeight(camera, space) || halfHeightToHold(camera, x.half / aspect, y.half);
  return { eye: [x.middle, y.middle, ORTHOGRAPHIC_DISTANCE], halfHeight };
}

/** Keeps the eye where it is. An orthographic camera with no height gets one that holds the scene. */
export function fitPlacedCamera(
  support: SupportFunction,
  camera: Camera,
  aspect: number,
  space: RenderSpace,
  axes: Axes,
  eye: Vec3,
): Framing {
  const given = camera.type === "perspective" ? halfHeightOfLens(camera) : givenHalfHeight(camera, space);
  // A picture narrower than a file camera's view sees more above and below, since glTF forbids cropping and stretching.
  if (given) return { eye, halfHeight: given * Math.max(1, (camera.aspectRatio ?? aspect) / aspect) };
  const [x, y] = slabs(support, [0, 0]);
  const extentX = x.half + Math.abs(x.middle - dot(eye, axes.right));
  const extentY = y.half + Math.abs(y.middle - dot(eye, axes.up));
  return { eye, halfHeight: halfHeightToHold(camera, extentX / aspect, extentY) };
}

function halfHeightOfLens({ fov }: Camera): number {
  return Math.max(Math.tan((fov * Math.PI) / 360), MIN_HALF_HEIGHT);
}

function givenHalfHeight({ height = 0 }: Camera, space: RenderSpace): number {
  return (height * space.scale) / 2;
}

function halfHeightToHold({ margin }: Camera, ...extents: number[]): number {
  return Math.max(...extents, MIN_HALF_HEIGHT) / (1 - 2 * margin);
}

/**
 * Fits the near and far planes tightly to the scene. Short rays stay precise, however far away the camera is.
 * A framed camera may stand outside a capture's background, so it leaves out what is between it and the subject.
 */
function depthRange(camera: Camera, space: RenderSpace, eye: Vec3, axes: Axes): { near: number; far: number } {
  const depthsOf = (box: Box): number[] => cornersOf(box).map((corner) => dot(subtract(eye, corner), axes.back));
  const nearest = Math.min(...depthsOf(camera.position ? space.outerBounds : space.bounds));
  const farthest = Math.min(
    Math.max(...depthsOf(space.outerBounds)),
    Math.max(...depthsOf(space.bounds)) + MAX_BACKGROUND,
  );
  const near = Math.max(nearest - DEPTH_PADDING, (camera.near ?? 0) * space.scale, MIN_NEAR);
  const far = Math.min(farthest + DEPTH_PADDING, (camera.far ?? Infinity) * space.scale);
  return { near, far: Math.max(far, near * (1 + 1e-9)) };
}

export function createView(core: Core, grid: number, viewpoint: Viewpoint): number {
  const { axes, eye, isOrthographic, halfHeight, near, far } = viewpoint;
  return core.makeView(grid, isOrthographic, halfHeight, near, far, ...eye, ...axes.right, ...axes.up);
}
