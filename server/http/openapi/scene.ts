/** The scene's schema as named components, and its options as query parameters. */
import { z } from "zod";
import { cameraSchema } from "../../scene/schema/camera.js";
import { geometrySchema } from "../../scene/schema/geometry.js";
import { lightSchema } from "../../scene/schema/light.js";
import { materialSchema } from "../../scene/schema/material.js";
import { transformSchema } from "../../scene/schema/transform.js";
import { sceneSchema } from "../../scene/schema.js";
import { namedSchemas, type Shape, tidy } from "./shapes.js";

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
  const options = keysOf(z.toJSONSchema(sceneSchema, { io: "input", override: tidy })).flatMap(([name, shape]) => [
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

function parameter(name: string, { description, default: fallback, ...schema }: Shape) {
  const shapes = alternatives(schema);
  const notes = [
    description,
    // As the schema's default, a form would send it as if it were chosen, and it would win over the body.
    fallback !== undefined && schema.type !== "object" && `Default ${JSON.stringify(fallback)}.`,
    schema.anyOf?.[0].enum && `The names are ${schema.anyOf[0].enum.join(", ")}.`,
    ...new Set(shapes.map((shape) => spellingOf(name, shape))),
  ];
  // What is not one plain value is text in a query. The scene's schema says what it holds.
  const isText = schema.anyOf || schema.type === "array" || schema.type === "object";
  const spelt = isText ? { type: "string" } : schema;
  return { name, in: "query", description: notes.filter(Boolean).join(" "), schema: spelt };
}

function spellingOf(name: string, { type, items }: Shape): string | undefined {
  if (type === "object") return `An object is written as JSON, or key by key as \`${name}.KEY\`.`;
  const names = (items as Shape | undefined)?.enum;
  if (names) return `Any of ${names.join(", ")}, with commas between.`;
  return type === "array" ? "An array is written as JSON." : undefined;
}
