import { z } from "zod";
import { unindexed } from "./repair.js";

/** With `abort`, the first bad index ends the check of its list. */
export const index = z.int({ abort: true }).nonnegative({ abort: true });
export const vec2 = z.tuple([z.number(), z.number()]);
export const vec3 = z.tuple([z.number(), z.number(), z.number()]);
export const vec4 = z.tuple([z.number(), z.number(), z.number(), z.number()]);
/** Names are sent back to the caller. */
const MAX_NAME_LENGTH = 1000;
/** A name is never worth refusing a file for. */
export const name = z
  .string()
  .transform((text) => text.slice(0, MAX_NAME_LENGTH))
  .optional()
  .catch(undefined);
export const list = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
export const unindexedList = <Item extends z.ZodType>(item: Item) => unindexed(z.array(item)).default([]);
