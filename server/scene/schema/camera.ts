import { z } from "zod";
import type { Vec3 } from "../model.js";
import { closedObject, direction, nameOrIndex, positive, refuse, refuseKeys, vec3 } from "./values.js";

const cameraKeys = closedObject({
  type: z.enum(["perspective", "orthographic"]).optional().describe("The projection. Default perspective."),
  name: nameOrIndex.optional().describe("A camera in the glTF file, which gives the place and the lens."),
  fov: positive.lt(180).optional().describe("Perspective: the vertical field of view in degrees. Default 30."),
  height: positive.optional().describe("Orthographic: the picture's height in world units. By default the model fits."),
  position: vec3.optional().describe("Where the camera is. Without it, the model is framed."),
  target: vec3.optional().describe("Placed: the point it looks at. Default [0, 0, 0]."),
  up: direction.optional().describe("Placed: the direction that is up in the picture. Default [0, 1, 0]."),
  near: z.number().min(0).optional().describe("Placed: nothing nearer than this is drawn."),
  far: positive.optional().describe("Placed: nothing farther than this is drawn."),
  azimuth: z.number().optional().describe("Framed: degrees round the y axis; 0 is from +z, 90 from +x. Default 30."),
  elevation: z.number().min(-90).max(90).optional().describe("Framed: degrees above the horizon. Default 20."),
  margin: z
    .number()
    .min(0)
    .lt(0.5)
    .optional()
    .describe("Framed: the share of the side left at each end. Default 0.06."),
});

type CameraKeys = z.output<typeof cameraKeys>;

const LENS_AND_PLACE = ["type", "fov", "height", "position", "target", "up", "azimuth", "elevation", "margin"] as const;

function checkCamera(camera: CameraKeys, context: z.RefinementCtx): void {
  const { position, target = [0, 0, 0], near, far } = camera;
  if (near !== undefined && far !== undefined && near >= far) {
    refuse(context, "near", `Expected less than "far", which is ${far}.`);
  }
  if (camera.name !== undefined) {
    const message = 'The camera that "name" picks has its own place and lens. Give one or the other.';
    refuseKeys(context, camera, [...LENS_AND_PLACE], message);
    return;
  }
  if (camera.type === "orthographic") {
    refuseKeys(context, camera, ["fov"], 'An orthographic camera has no field of view. Use "height".');
  } else {
    refuseKeys(context, camera, ["height"], 'Only an orthographic camera has a height. Use "fov", or set "type".');
  }
  if (!position) {
    const message = 'This is for a placed camera. Give "position" too, or aim with "azimuth" and "elevation".';
    refuseKeys(context, camera, ["target", "up", "near", "far"], message);
    return;
  }
  const message = 'This is for a framed camera, and "position" places it. Give one or the other.';
  refuseKeys(context, camera, ["azimuth", "elevation", "margin"], message);
  if (position.every((x, axis) => x === target[axis])) {
    refuse(context, "position", 'The camera is at its target, so it looks nowhere. Move "position" or "target".');
  }
}

// Defaults come after the checks, which must know what the caller gave.
function withDefaults(camera: CameraKeys) {
  const { type = "perspective", fov = 30, azimuth = 30, elevation = 20, margin = 0.06 } = camera;
  const target: Vec3 = camera.target ?? [0, 0, 0];
  const up: Vec3 = camera.up ?? [0, 1, 0];
  const isAimed = camera.azimuth !== undefined || camera.elevation !== undefined;
  return { ...camera, type, fov, azimuth, elevation, margin, target, up, ...(isAimed && { isAimed }) };
}

export const cameraSchema = cameraKeys.superRefine(checkCamera).transform(withDefaults);

export type Camera = z.output<typeof cameraSchema> & {
  /** Width over height of the view of a camera from a file. The picture holds all of that view. */
  aspectRatio?: number;
};
