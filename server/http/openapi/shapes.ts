import { z } from "zod";

export type Shape = z.core.JSONSchema.JSONSchema;

export function schemaRef(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

/**
 * JSON Schemas that refer to one another by name. The names stay out of zod's global registry, since the query
 * string is read by a schema without references.
 */
export function namedSchemas(io: "input" | "output", named: Record<string, z.ZodType>): Record<string, Shape> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(named)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, { io, uri: (id) => schemaRef(id).$ref, override: tidy });
  return Object.fromEntries(Object.entries(schemas).map(([name, { $id, $schema, ...shape }]) => [name, shape]));
}

/** zod bounds every integer by the largest safe one, which tells a reader nothing. */
export function tidy({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}
