/** Textures and the references to them, with the specification's defaults, and the ranges that factors are clamped to. */

import { z } from "zod";
import { MAX_BRIGHTNESS } from "../../scene/limits.js";
import { index, name, vec2 } from "./schema-values.js";

const upTo = (max: number) => z.number().transform((value) => Math.min(Math.max(value, 0), max));
export const unit = upTo(1);
export const positive = upTo(MAX_BRIGHTNESS);

const transform = z.object({
  offset: vec2.default([0, 0]),
  rotation: z.number().default(0),
  scale: vec2.default([1, 1]),
  texCoord: index.optional(),
});

export const reference = z
  .object({
    index,
    texCoord: index.default(0),
    scale: z.number().optional(),
    strength: unit.optional(),
    extensions: z.object({ KHR_texture_transform: transform.optional() }).optional(),
  })
  .optional();

const source = z.object({ source: index.optional() });

export const texture = source.extend({
  sampler: index.optional(),
  extensions: z
    .object({ EXT_texture_webp: source, EXT_texture_avif: source, KHR_texture_basisu: source })
    .partial()
    .default({}),
});

export const image = z.object({ name, uri: z.string().optional(), bufferView: index.optional() });

export const sampler = z
  .object({ magFilter: z.number(), minFilter: z.number(), wrapS: z.number(), wrapT: z.number() })
  .partial();

export type TextureReference = NonNullable<z.output<typeof reference>>;
export type TextureTransform = z.output<typeof transform>;
