/** Turns the scene's camera into the core's view. */
import type { Vec3 } from "../../scene/model.js";
import type { Camera } from "../../scene/schema.js";
import { dot, subtract } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { type Axes, axesOf, toWorld } from "./axes.js";
import { framePerspective, slabs } from "./framing.js";
import { cornersOf, type Space } from "./space.js";

/** In the core's coordinates. */
export interface Viewpoint {
  axes: Axes;
  eye: Vec3;
  isOrthographic: boolean;
  /** Half the picture's height: in the world if orthographic, or else at a depth of 1. */
  halfHeight: number;
  near: number;
  far: number;
}

// The scene is at most one unit across in the core's coordinates.
const NEAREST = 1e-12;
/** Leaves room for overlaid normals. */
const DEPTH_PADDING = 0.04;
const OUTSIDE_THE_SCENE = 2;
const SMALLEST_HALF_HEIGHT = 1e-12;

export function aimCamera(core: Core, camera: Camera, aspect: number, space: Space): Viewpoint {
  const axes = axesOf(camera);
  const isOrthographic = camera.type === "orthographic";
  const [eye, halfHeight] = (isOrthographic ? aimOrthographic : aimPerspective)(core, camera, aspect, space, axes);
  return { axes, eye, isOrthographic, halfHeight, ...depthRange(camera, space, eye, axes) };
}

type Aim = [eye: Vec3, halfHeight: number];

function aimPerspective(core: Core, camera: Camera, aspect: number, space: Space, axes: Axes): Aim {
  const halfHeight = Math.max(Math.tan((camera.fov * Math.PI) / 360), SMALLEST_HALF_HEIGHT);
  if (camera.position) return [space.point(camera.position), halfHeight];
  const slope = halfHeight * (1 - 2 * camera.margin);
  return [toWorld(axes, framePerspective(core, axes, [slope * aspect, slope])), halfHeight];
}

function aimOrthographic(core: Core, camera: Camera, aspect: number, space: Space, axes: Axes): Aim {
  const given = camera.height && (camera.height * space.scale) / 2;
  if (camera.position && given) return [space.point(camera.position), given];
  const [x, y] = slabs(core, axes, [0, 0]);
  const eye = camera.position ? space.point(camera.position) : toWorld(axes, [x.middle, y.middle, OUTSIDE_THE_SCENE]);
  const reachX = x.half + Math.abs(x.middle - dot(eye, axes.right));
  const reachY = y.half + Math.abs(y.middle - dot(eye, axes.up));
  return [eye, given || Math.max(reachX / aspect, reachY, SMALLEST_HALF_HEIGHT) / (1 - 2 * camera.margin)];
}

/** Planes close round the scene keep rays short, and so exact, however far away the camera is. */
function depthRange(camera: Camera, space: Space, eye: Vec3, axes: Axes): { near: number; far: number } {
  const depths = cornersOf(space.bounds).map((corner) => dot(subtract(eye, corner), axes.back));
  const near = Math.max(Math.min(...depths) - DEPTH_PADDING, (camera.near ?? 0) * space.scale, NEAREST);
  const far = Math.min(Math.max(...depths) + DEPTH_PADDING, (camera.far ?? Infinity) * space.scale);
  return { near, far: Math.max(far, near * (1 + 1e-9)) };
}

export function createView(core: Core, grid: number, viewpoint: Viewpoint): number {
  const { axes, eye, isOrthographic, halfHeight, near, far } = viewpoint;
  return core.makeView(grid, isOrthographic, halfHeight, near, far, ...eye, ...axes.right, ...axes.up);
}
