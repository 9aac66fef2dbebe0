/** The scene: one schema gives validation, defaults, types and the description of every key. */
import { z } from "zod";
import { cameraSchema } from "./schema/camera.js";
import { background } from "./schema/color.js";
import { checkFrames, format, turntable, views } from "./schema/frames.js";
import { geometrySchema } from "./schema/geometry.js";
import { lightSchema } from "./schema/light.js";
import { lightingKeys, resolveLighting } from "./schema/lighting.js";
import { materialSchema } from "./schema/material.js";
import { methodKeys, resolveMethod } from "./schema/method.js";
import { transformSchema } from "./schema/transform.js";
import { closedObject, creaseAngle, nameOrIndex, plate, upAxis } from "./schema/values.js";

export type { Camera } from "./schema/camera.js";
export type { Turntable, ViewName } from "./schema/frames.js";
export type { Geometry } from "./schema/geometry.js";
export type { Light } from "./schema/light.js";
export type { EnvironmentOption } from "./schema/lighting.js";
export type { MaterialOptions } from "./schema/material.js";
export type { Transform } from "./schema/transform.js";

const DEFAULT_SIDE = 512;

const objectSchema = closedObject({
  geometry: geometrySchema.describe("The shape."),
  material: materialSchema.optional().describe("How the surface looks."),
  transform: transformSchema.optional().describe("Where the shape is placed."),
});

const sceneKeys = closedObject({
  width: z.int().min(1).optional().describe("In pixels. By default the height, or 512."),
  height: z.int().min(1).optional().describe("In pixels. By default the width, or 512."),
  format: format.optional().describe("By default png, or webp for a turntable. JPEG puts white behind the background."),
  quality: z.int().min(1).max(100).default(85).describe("For WebP and JPEG. PNG and GIF have no such setting."),
  background: background
    .prefault([0, 0, 0, 0])
    .describe("What shows where nothing is drawn: a colour, or environment for the surroundings."),
  ...methodKeys,
  shading: z
    .enum(["flat", "gouraud", "phong", "fast-phong", "wireframe", "normals", "depth"])
    .default("phong")
    .describe("Where light is evaluated: once a polygon, at vertices or at pixels. The last three are unlit views."),
  overlay: z
    .array(z.enum(["edges", "normals", "outline"]))
    .default([])
    .describe("Lines over the picture, where the surface does not hide them."),
  transfer: z.enum(["srgb", "linear"]).default("srgb").describe("How linear light becomes pixel values."),
  camera: cameraSchema.prefault({}).describe("Placed when it has a position; otherwise it frames the model."),
  lights: z.array(lightSchema).optional().describe("Without this key, studio lights turn with the camera."),
  ...lightingKeys,
  turntable: turntable.optional().describe("An animation of one full turn about the vertical axis."),
  views: views.optional().describe("Several views at one scale, on one sheet of width by height."),
  objects: z.array(objectSchema).default([]).describe("What is drawn. By default the models among the files."),
  file: z
    .string()
    .min(1)
    .optional()
    .describe("Which file to draw, when there are several models and no objects. By default all."),
  plate: plate
    .optional()
    .describe("A slicer project's plate, from 1, or all. By default the first with something on it."),
  material: materialSchema.optional().describe("Laid over every material, key by key. With a type, it replaces them."),
  upAxis: upAxis
    .optional()
    .describe("The axis of a model file that points up. By default its format's, such as z for STL."),
  creaseAngle: creaseAngle
    .optional()
    .describe("Degrees. In a mesh without normals, sharper edges stay sharp. By default 30, or 0 for glTF."),
  repairTJunctions: z.boolean().default(false).describe("Closes cracks where a vertex lies on another polygon's edge."),
  animation: nameOrIndex
    .optional()
    .describe("An animation in the file to pose the model by. By default the rest pose."),
  time: z.number().min(0).optional().describe("Seconds into the animation, or into the first if none is named."),
  variant: nameOrIndex.optional().describe("A material variant of a glTF model. By default the file's own materials."),
  strict: z.boolean().default(false).describe("Makes a warning an error, unless it is marked as advisory."),
});

export const sceneSchema = sceneKeys.transform((scene, context) => {
  const width = scene.width ?? scene.height ?? DEFAULT_SIDE;
  const height = scene.height ?? width;
  checkFrames({ ...scene, width, height }, context);
  return {
    ...scene,
    ...resolveLighting(scene),
    ...resolveMethod(scene, context),
    width,
    height,
    format: scene.format ?? (scene.turntable ? "webp" : "png"),
  };
});

/** An option that the request gives, and that has no effect. */
export interface IgnoredOption {
  key: string;
  warning: string;
  /** The option has an effect after all if the model has such a part. */
  unlessAnyPart?: "isPbr" | "lacksNormals";
}

/** What a caller writes. */
export type SceneInput = z.input<typeof sceneSchema>;
/** Checked, with defaults applied and colours in linear light. */
export type Scene = z.output<typeof sceneSchema> & {
  ignoredOptions?: IgnoredOption[];
  /** The keys that the request gives, and that have no effect if its models turn out to be only splats. */
  ignoredBySplats?: string[];
};
export type SceneObject = z.output<typeof objectSchema>;
