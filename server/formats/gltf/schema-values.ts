import { z } from "zod";

export const index = z.int().nonnegative();
export const vec2 = z.tuple([z.number(), z.number()]);
export const vec3 = z.tuple([z.number(), z.number(), z.number()]);
export const vec4 = z.tuple([z.number(), z.number(), z.number(), z.number()]);
/** A name is never worth refusing a file for. */
export const name = z.string().optional().catch(undefined);
export const list = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
