import type { Scene } from "./scene.js";
import { add, combine, cross, radians, scale, subtract, unit, type Vec } from "./vector.js";

/** `direction` is scaled so that the ray's parameter is the depth along the view axis. */
export interface Ray {
  origin: Vec;
  direction: Vec;
}

export interface View {
  /** The ray through a point of the picture, in pixels from its top left corner. */
  ray(x: number, y: number): Ray;
  towardsEye(point: Vec): Vec;
}

export function viewOf({ camera, width, height }: Scene): View {
  const { position, target = [0, 0, 0], up = [0, 1, 0], fov = 30 } = camera;
  const forward = unit(subtract(target, position));
  const right = unit(cross(forward, up));
  const down = cross(forward, right);
  const offset = (x: number, y: number, span: number) =>
    scale(combine([right, down], [x - width / 2, y - height / 2]), span / height);

  if (camera.type === "orthographic") {
    const span = camera.height;
    if (span === undefined) throw new Error("The reference needs the height of an orthographic camera.");
    return {
      ray: (x, y) => ({ origin: add(position, offset(x, y, span)), direction: forward }),
      towardsEye: () => scale(forward, -1),
    };
  }
  const span = 2 * Math.tan(radians(fov) / 2);
  return {
    ray: (x, y) => ({ origin: position, direction: add(forward, offset(x, y, span)) }),
    towardsEye: (point) => unit(subtract(position, point)),
  };
}
