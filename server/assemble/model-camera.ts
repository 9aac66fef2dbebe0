/** Turns a camera inside a model file into a placed camera of the scene. */
import { quoteAll } from "../parsing/problems.js";
import { fieldError, quote } from "../scene/errors.js";
import { transformPoint } from "../scene/matrix.js";
import type { Matrix, ModelCamera, Vec3 } from "../scene/model.js";
import type { Camera } from "../scene/schema.js";
import { add, cross, length, normalize, times } from "../scene/vector.js";

export interface PlacedCamera extends ModelCamera {
  /** Model space to world space. */
  toWorld: Matrix;
}

/** The name by which a caller picks each item: its own, or else its index. */
export function namesOf(items: { name?: string }[]): string[] {
  return items.map(({ name }, index) => name || String(index));
}

export function resolveCamera(camera: Camera, cameras: PlacedCamera[]): Camera {
  if (camera.name === undefined) return camera;
  const { matrix, toWorld, lens, aspectRatio, near, far } = pick(camera.name, cameras);
  // The scale of the camera's own node does not change its lens, but that of the whole model does.
  const axis = (at: number) => transformDirection(toWorld, normalize([matrix[at], matrix[at + 1], matrix[at + 2]]));
  const [up, back] = [axis(4), axis(8)];
  const position = transformPoint(toWorld, [matrix[12], matrix[13], matrix[14]]);
  if (!(length(cross(up, back)) > 0 && Number.isFinite(length(position)))) {
    throw fieldError("camera.name", "This camera is scaled to nothing, so it looks nowhere. Choose another.");
  }
  return {
    ...camera,
    ...("fov" in lens
      ? { type: "perspective", fov: lens.fov }
      : { type: "orthographic", height: lens.height * length(up) }),
    aspectRatio,
    position,
    // The target is as far from the camera as the origin is. For a distant camera, a unit step would round away.
    target: add(position, times(normalize(back), -(length(position) || 1))),
    up,
    near: camera.near ?? (near && near * length(back)),
    far: camera.far ?? (far && far * length(back)),
  };
}

function pick(name: string | number, cameras: PlacedCamera[]): PlacedCamera {
  const byName = cameras.find((camera) => camera.name === String(name));
  const byIndex = /^\d+$/.test(String(name)) ? cameras[Number(name)] : undefined;
  const found = typeof name === "number" ? (byIndex ?? byName) : (byName ?? byIndex);
  if (found) return found;
  const advice =
    cameras.length > 0 ? `The cameras are ${quoteAll(namesOf(cameras))}.` : "The model has no cameras. Leave this out.";
  throw fieldError("camera.name", `There is no camera ${quote(String(name))}. ${advice}`);
}

function transformDirection(matrix: Matrix, direction: Vec3): Vec3 {
  return transformPoint([...matrix.slice(0, 12), 0, 0, 0, 1], direction);
}
