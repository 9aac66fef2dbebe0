/** The scene's schema as named components, and its options as query parameters. */
import { z } from "zod";
import { cameraSchema } from "../../scene/schema/camera.js";
import { geometrySchema } from "../../scene/schema/geometry.js";
import { lightSchema } from "../../scene/schema/light.js";
import { materialSchema } from "../../scene/schema/material.js";
import { transformSchema } from "../../scene/schema/transform.js";
import { sceneSchema } from "../../scene/schema.js";
import { namedSchemas, type Shape } from "./shapes.js";

export function sceneSchemas(): Record<string, Shape> {
  return namedSchemas("input", {
    Scene: sceneSchema,
    Camera: cameraSchema,
    Light: lightSchema,
    SceneObject: sceneSchema.in.shape.objects.unwrap().element,
    Geometry: geometrySchema,
    Material: materialSchema,
    Transform: transformSchema,
  });
}

/** One parameter for each option, and one with a dotted name for each of its keys. */
export function optionParameters(): Record<string, object> {
  const options = keysOf(z.toJSONSchema(sceneSchema, { io: "input" })).flatMap(([name, shape]) => [
    parameter(name, shape),
    ...keysOf(shape).map(([key, inner]) => parameter(`${name}.${key}`, inner)),
  ]);
  return Object.fromEntries(options.map((option) => [option.name, option]));
}

function alternatives(shape: Shape): Shape[] {
  return shape.anyOf ?? [shape];
}

function keysOf(shape: Shape): [string, Shape][] {
  return alternatives(shape).flatMap(({ properties = {} }) => Object.entries(properties as Record<string, Shape>));
}

// A form would send a default as if it were chosen, where it would win over the body. So it is only told of.
function parameter(name: string, { description, default: fallback, ...schema }: Shape) {
  const hasDefault = fallback !== undefined && schema.type !== "object";
  const words = hasDefault ? `${description} Default ${JSON.stringify(fallback)}.` : description;
  return { name, in: "query", description: words, ...spelling(schema) };
}

/** An array or object is JSON text, but a name or a number that may stand in its place has no quotes. */
function spelling(schema: Shape): object {
  const isJson = ({ type }: Shape): boolean => type === "array" || type === "object";
  const shapes = alternatives(schema);
  if (!shapes.some(isJson)) return { schema };
  const asText = (shape: Shape): Shape =>
    isJson(shape) ? { type: "string", contentMediaType: "application/json", contentSchema: shape } : shape;
  return { schema: shapes.length === 1 ? asText(schema) : { type: "string", anyOf: undefined, ...textOf(shapes) } };
}

function textOf(shapes: Shape[]): Shape {
  return { contentSchema: { anyOf: shapes } };
}
