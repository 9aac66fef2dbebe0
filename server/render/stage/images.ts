import type { Raster } from "../../images/codec.js";
import { SLOTS } from "../../scene/material/index.js";
import type { Image, Texture, TextureSlot } from "../../scene/model.js";
import { type Core, copyIn } from "../core.js";
import type { Textures } from "../textures.js";
import { toNormalMap } from "./bump.js";
import { toGrey } from "./channels.js";
import { withLevels } from "./levels.js";

const NO_TRANSFORM = [1, 0, 0, 1, 0, 0];
/** Few enough filtered rows to stay in the processor's cache. */
const BAND_ROWS = 16;
const NORMAL_SLOTS: TextureSlot[] = ["normal", "bump", "clearcoatNormal"];

/** Gives textures to the core's materials, copying each image in once for each way it is read. */
export class TextureLoader {
  private readonly handles = new Map<Image, Map<string, number>>();

  constructor(
    private readonly core: Core,
    private readonly textures: Textures,
  ) {}

  /** An image that could not be decoded is left out. */
  attach(material: number, slot: TextureSlot, texture: Texture): void {
    const { core } = this;
    const handle = this.load(texture, slot);
    if (handle === undefined) return;
    const wraps = { repeat: core.Wrap.Repeat, clamp: core.Wrap.Clamp, mirror: core.Wrap.Mirror };
    const {
      wrapU = "repeat",
      wrapV = "repeat",
      isPixelated = false,
      transform: [a, b, c, d, e, f] = NO_TRANSFORM,
    } = texture;
    const coreSlot = core.Slot[capitalize(slot === "bump" ? "normal" : slot)];
    core.setTexture(
      material,
      coreSlot,
      handle,
      texture.usesUvs2 ? 1 : 0,
      wraps[wrapU],
      wraps[wrapV],
      isPixelated,
      core.MinFilter[capitalize(texture.minFilter ?? "trilinear")],
      a,
      b,
      c,
      d,
      e,
      f,
    );
  }

  private load({ image, channel, levels }: Texture, slot: TextureSlot): number | undefined {
    const { core } = this;
    const decoded = this.textures.images.get(image);
    if (!decoded) return undefined;
    const data = NORMAL_SLOTS.includes(slot) ? core.Encoding.Normals : core.Encoding.Linear;
    const plain = SLOTS[slot].encoding === "srgb" ? core.Encoding.Srgb : data;
    const encoding = slot === "opacity" && (channel || decoded.isOpaque) ? core.Encoding.GreyAsAlpha : plain;
    const handles = this.handles.get(image) ?? new Map<string, number>();
    this.handles.set(image, handles);
    const key = `${encoding} ${channel} ${slot === "bump"} ${JSON.stringify(levels)}`;
    if (!handles.has(key)) {
      const source = levels ? withLevels(decoded, levels, plain === core.Encoding.Srgb) : decoded;
      const raster = slot === "bump" ? toNormalMap(source, channel) : channel ? toGrey(source, channel) : source;
      handles.set(key, upload(core, raster, encoding, decoded.skippedLevels));
    }
    return handles.get(key);
  }
}

/** Gives the image's handle. */
function upload(core: Core, raster: Raster, encoding: number, skippedLevels: number): number {
  const { width, height, channels, pixels } = raster;
  if (!raster.isFiltered) {
    const handle = core.openImage(width, height, channels, encoding, skippedLevels);
    copyIn(core, core.imageBytes(handle), pixels);
    return core.closeImage(handle);
  }
  const handle = core.openFilteredImage(width, height, channels, encoding, skippedLevels, BAND_ROWS);
  const rowBytes = pixels.length / height;
  for (let top = 0; top < height; top += BAND_ROWS) {
    const bottom = Math.min(top + BAND_ROWS, height);
    copyIn(core, core.imageBytes(handle), pixels.subarray(top * rowBytes, bottom * rowBytes));
    core.unfilterBand(handle, top, bottom);
  }
  return core.closeImage(handle);
}

/** A name of ours as a member of one of the core's enums. */
export function capitalize<T extends string>(name: T): Capitalize<T> {
  return (name[0].toUpperCase() + name.slice(1)) as Capitalize<T>;
}
