/** Images that hold one value a pixel. */
import type { Raster } from "../../images/codec.js";
import { claimMemory } from "../../scene/memory.js";
import type { Channel } from "../../scene/model.js";

/** A byte a pixel. Without a channel, the luma by Rec. 709's weights. */
export function channelOf({ pixels, channels, width, height }: Raster, channel?: Channel): Uint8Array {
  claimMemory(width * height);
  const values = new Uint8Array(width * height);
  if (channel === undefined) {
    for (let i = 0, at = 0; i < values.length; i++, at += channels)
      values[i] = (54 * pixels[at] + 183 * pixels[at + 1] + 19 * pixels[at + 2]) >> 8;
    return values;
  }
  const offset = "rgba".indexOf(channel);
  if (offset === channels) return values.fill(255);
  for (let i = 0; i < values.length; i++) values[i] = pixels[i * channels + offset];
  return values;
}

/** One channel as a grey image. */
export function toGrey(raster: Raster, channel: Channel): Raster {
  const values = channelOf(raster, channel);
  claimMemory(3 * values.length);
  const pixels = new Uint8Array(3 * values.length);
  for (let i = 0; i < values.length; i++) pixels[3 * i] = pixels[3 * i + 1] = pixels[3 * i + 2] = values[i];
  return { width: raster.width, height: raster.height, pixels, channels: 3, hasAlphaChannel: false };
}
