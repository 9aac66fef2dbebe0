/** The cameras of a request: one, one for each view of a sheet, or one for each frame of a turntable. */

import { type Axes, axesOf, orbitAxes, toWorld } from "../../scene/axes.js";
import { rotation, transformPoint } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import type { Camera, Scene, ViewName } from "../../scene/schema.js";
import { add, dot, subtract, times } from "../../scene/vector.js";
import { type Framing, fitFramedCamera, fitPlacedCamera, type Viewpoint, viewpointOf } from "./camera.js";
import { type SupportFunction, slabs, supportOf } from "./framing.js";
import type { RenderSpace } from "./render-space.js";

const ISOMETRIC_ELEVATION = (Math.atan(Math.SQRT1_2) * 180) / Math.PI;

const VIEW_ANGLES: Record<ViewName, [azimuth: number, elevation: number]> = {
  front: [0, 0],
  back: [180, 0],
  left: [-90, 0],
  right: [90, 0],
  top: [0, 90],
  bottom: [0, -90],
  iso: [45, ISOMETRIC_ELEVATION],
};

interface OrientedFraming extends Framing {
  axes: Axes;
}

/** `world` is along the axes of render space. */
export function computeViewpoints(
  world: SupportFunction,
  scene: Scene,
  aspect: number,
  space: RenderSpace,
): Viewpoint[] {
  const framings = frameAll(world, scene, aspect, space);
  const halfHeight = Math.max(...framings.map((framing) => framing.halfHeight));
  return framings.map(({ axes, eye }) => viewpointOf(scene.camera, space, axes, { eye, halfHeight }));
}

function frameAll(
  world: SupportFunction,
  { camera, views, turntable }: Scene,
  aspect: number,
  space: RenderSpace,
): OrientedFraming[] {
  if (views) return frameSheet(world, camera, views, aspect, space);
  // The camera goes clockwise, so that the model's front moves to the right.
  const angles = turntable ? Array.from({ length: turntable.frames }, (_, i) => (-360 * i) / turntable.frames) : [0];
  if (camera.position) return framePlaced(world, camera, camera.position, angles, aspect, space);
  if (turntable) return frameTurntable(world, camera, angles, aspect, space);
  const axes = axesOf(camera);
  const { eye, halfHeight } = fitFramedCamera(supportOf(world, axes), camera, aspect, space);
  return [{ axes, eye: toWorld(axes, eye), halfHeight }];
}

/** Each view is centred by itself, and all stand as far from the model's middle as the widest needs. */
function frameSheet(
  world: SupportFunction,
  camera: Camera,
  views: ViewName[],
  aspect: number,
  space: RenderSpace,
): OrientedFraming[] {
  const allAxes = views.map((name) => orbitAxes(...VIEW_ANGLES[name]));
  const frameView = (axes: Axes, distance?: number): Framing =>
    fitFramedCamera(supportOf(world, axes), camera, aspect, space, distance);
  const distance = Math.max(...allAxes.map((axes) => frameView(axes).eye[2]));
  return allAxes.map((axes) => {
    const { eye, halfHeight } = frameView(axes, distance);
    return { axes, eye: toWorld(axes, eye), halfHeight };
  });
}

/** Frames the solid that the model sweeps out, with the axis down the middle of the picture. */
function frameTurntable(
  world: SupportFunction,
  camera: Camera,
  angles: number[],
  aspect: number,
  space: RenderSpace,
): OrientedFraming[] {
  const pivot = middleOf(world);
  const allAxes = angles.map((angle) => orbitAxes(camera.azimuth + angle, camera.elevation));
  const swept: SupportFunction = (directions) => {
    const extents = allAxes.map((axes) =>
      supportOf(world, axes)(directions).map((extent, i) => extent - dot(pivot, toWorld(axes, directions[i]))),
    );
    const maxExtent = (i: number): number => Math.max(...extents.map((frame) => frame[i]));
    // Left and right both take the larger of their two extents, which keeps the axis in the middle.
    const mirrorOf = (x: number): number => directions.findIndex((other) => other[0] === -x);
    return directions.map(([x], i) => (x === 0 ? maxExtent(i) : Math.max(maxExtent(i), maxExtent(mirrorOf(x)))));
  };
  const { eye, halfHeight } = fitFramedCamera(swept, camera, aspect, space);
  return allAxes.map((axes) => ({ axes, eye: add(pivot, toWorld(axes, eye)), halfHeight }));
}

function framePlaced(
  world: SupportFunction,
  camera: Camera,
  position: Vec3,
  angles: number[],
  aspect: number,
  space: RenderSpace,
): OrientedFraming[] {
  const { right, up, back } = axesOf(camera);
  const start = space.point(position);
  // A camera from a file has a direction but no target.
  const pivot = camera.name === undefined ? space.point(camera.target) : middleOf(world);
  return angles.map((angle) => {
    const turn = (vector: Vec3): Vec3 => transformPoint(rotation([0, angle, 0]), vector);
    const axes = { right: turn(right), up: turn(up), back: turn(back) };
    const eye = angle === 0 ? start : add(pivot, turn(subtract(start, pivot)));
    return { axes, ...fitPlacedCamera(supportOf(world, axes), camera, aspect, space, axes, eye) };
  });
}

/** The centre of the model's bounds in x and z, at y = 0. */
function middleOf(world: SupportFunction): Vec3 {
  const above = orbitAxes(0, 90);
  const [x, y] = slabs(supportOf(world, above), [0, 0]);
  return add(times(above.right, x.middle), times(above.up, y.middle));
}
