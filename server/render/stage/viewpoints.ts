/** The cameras of a request: one, one for each view of a sheet, or one for each frame of a turntable. */
import { rotation, transformPoint } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import type { Camera, Scene, ViewName } from "../../scene/schema.js";
import { add, dot, subtract, times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { type Axes, axesOf, orbitAxes, toWorld } from "./axes.js";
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

interface Shot extends Framing {
  axes: Axes;
}

export function computeViewpoints(core: Core, scene: Scene, aspect: number, space: RenderSpace): Viewpoint[] {
  const shots = shotsOf(core, scene, aspect, space);
  const halfHeight = Math.max(...shots.map((shot) => shot.halfHeight));
  return shots.map(({ axes, eye }) => viewpointOf(scene.camera, space, axes, { eye, halfHeight }));
}

function shotsOf(core: Core, { camera, views, turntable }: Scene, aspect: number, space: RenderSpace): Shot[] {
  if (views) return sheetShots(core, camera, views, aspect, space);
  // The camera goes clockwise, so that the model's front moves to the right.
  const angles = turntable ? Array.from({ length: turntable.frames }, (_, i) => (-360 * i) / turntable.frames) : [0];
  if (camera.position) return placedShots(core, camera, camera.position, angles, aspect, space);
  if (turntable) return turntableShots(core, camera, angles, aspect, space);
  const axes = axesOf(camera);
  const { eye, halfHeight } = fitFramedCamera(supportOf(core, axes), camera, aspect, space);
  return [{ axes, eye: toWorld(axes, eye), halfHeight }];
}

/** Each view is centred by itself, and all stand as far from the model's middle as the widest needs. */
function sheetShots(core: Core, camera: Camera, views: ViewName[], aspect: number, space: RenderSpace): Shot[] {
  const allAxes = views.map((name) => orbitAxes(...VIEW_ANGLES[name]));
  const aim = (axes: Axes, distance?: number): Framing =>
    fitFramedCamera(supportOf(core, axes), camera, aspect, space, distance);
  const distance = Math.max(...allAxes.map((axes) => aim(axes).eye[2]));
  return allAxes.map((axes) => {
    const { eye, halfHeight } = aim(axes, distance);
    return { axes, eye: toWorld(axes, eye), halfHeight };
  });
}

/** Frames the solid that the model sweeps out, with the axis down the middle of the picture. */
function turntableShots(core: Core, camera: Camera, angles: number[], aspect: number, space: RenderSpace): Shot[] {
  const pivot = middleOf(core);
  const allAxes = angles.map((angle) => orbitAxes(camera.azimuth + angle, camera.elevation));
  const swept: SupportFunction = (directions) => {
    const reaches = allAxes.map((axes) =>
      supportOf(core, axes)(directions).map((reach, i) => reach - dot(pivot, toWorld(axes, directions[i]))),
    );
    const greatest = (i: number): number => Math.max(...reaches.map((frame) => frame[i]));
    // Left and right are asked for together, and each takes the greater of the two.
    const mirrorOf = (x: number): number => directions.findIndex((other) => other[0] === -x);
    return directions.map(([x], i) => (x === 0 ? greatest(i) : Math.max(greatest(i), greatest(mirrorOf(x)))));
  };
  const { eye, halfHeight } = fitFramedCamera(swept, camera, aspect, space);
  return allAxes.map((axes) => ({ axes, eye: add(pivot, toWorld(axes, eye)), halfHeight }));
}

function placedShots(
  core: Core,
  camera: Camera,
  position: Vec3,
  angles: number[],
  aspect: number,
  space: RenderSpace,
): Shot[] {
  const { right, up, back } = axesOf(camera);
  const start = space.point(position);
  // A camera from a file has a direction but no target.
  const pivot = camera.name === undefined ? space.point(camera.target) : middleOf(core);
  return angles.map((angle) => {
    const turn = (vector: Vec3): Vec3 => transformPoint(rotation([0, angle, 0]), vector);
    const axes = { right: turn(right), up: turn(up), back: turn(back) };
    const eye = angle === 0 ? start : add(pivot, turn(subtract(start, pivot)));
    return { axes, ...fitPlacedCamera(supportOf(core, axes), camera, aspect, space, axes, eye) };
  });
}

/** The middle of the model's outline from above. */
function middleOf(core: Core): Vec3 {
  const above = orbitAxes(0, 90);
  const [x, y] = slabs(supportOf(core, above), [0, 0]);
  return add(times(above.right, x.middle), times(above.up, y.middle));
}
