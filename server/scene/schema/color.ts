import { converter, parse } from "culori";
import { z } from "zod";
import { quote } from "../errors.js";
import { MAX_BRIGHTNESS } from "../limits.js";
import type { Rgba } from "../model.js";

const MAX_CSS_LENGTH = 200;
const toLinear = converter("lrgb");

function parseCss(text: string): Rgba | undefined {
  if (text.length > MAX_CSS_LENGTH) return undefined;
  try {
    const parsed = toLinear(parse(text.trim().toLowerCase()));
    if (!parsed) return undefined;
    // A channel is missing for CSS's `none`, and negative for a colour outside the sRGB gamut.
    const clamp = (value = 0) => Math.min(Math.max(value || 0, 0), 1);
    return [clamp(parsed.r), clamp(parsed.g), clamp(parsed.b), clamp(parsed.alpha ?? 1)];
  } catch {
    // culori throws on some malformed functions where it returns nothing for others.
    return undefined;
  }
}

const channel = z.number().min(0).max(MAX_BRIGHTNESS);

const written = z.union([z.string(), z.tuple([channel, channel, channel, z.number().min(0).max(1).optional()])], {
  error: "Expected a CSS colour, or linear [r, g, b] or [r, g, b, a] from 0 to 1.",
});

function toRgba(value: z.output<typeof written>, context: z.RefinementCtx): Rgba {
  if (typeof value !== "string") return [value[0], value[1], value[2], value[3] ?? 1];
  const parsed = parseCss(value);
  if (parsed) return parsed;
  const message = `${quote(value)} is not a CSS colour, such as "tomato" or "#ff6347". In a URL, write # as %23.`;
  context.addIssue({ code: "custom", message, continue: false });
  return z.NEVER;
}

export const color = written.transform(toRgba);

export function namesEnvironment(value: unknown): boolean {
  return typeof value === "string" && value.trim().toLowerCase() === "environment";
}

export const background = written.transform((value, context) =>
  namesEnvironment(value) ? "environment" : toRgba(value, context),
);

export const opaqueColor = color.refine(
  (value) => value[3] === 1,
  "Only the background and a material's color can be transparent. Leave out the alpha.",
);
