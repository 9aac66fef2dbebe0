import type { DecodedImage } from "../../images/index.js";
import { claimMemory } from "../../scene/memory.js";
import type { Texture } from "../../scene/model.js";
import { linearToSrgb, srgbToLinear } from "../../scene/srgb.js";

/** The image with a texture's levels applied, in sRGB or linear. It is the same object if they change nothing. */
export function withLevels(
  image: DecodedImage,
  { isSrgb, scale, bias }: NonNullable<Texture["levels"]>,
  toSrgb: boolean,
): DecodedImage {
  const { channels } = image;
  const tables = Array.from({ length: channels }, (_, channel) =>
    Uint8ClampedArray.from({ length: 256 }, (_, level) => {
      const isAlpha = channel === 3;
      const value = scale[channel] * (isSrgb && !isAlpha ? srgbToLinear(level / 255) : level / 255) + bias[channel];
      return 255 * (toSrgb && !isAlpha ? linearToSrgb(value) : value);
    }),
  );
  if (tables.every((table) => table.every((value, level) => value === level))) return image;
  claimMemory(image.pixels.length);
  const pixels = new Uint8Array(image.pixels.length);
  for (const [channel, table] of tables.entries()) {
    for (let at = channel; at < pixels.length; at += channels) pixels[at] = table[image.pixels[at]];
  }
  return { ...image, pixels };
}
