/** AMF stores each channel of a texture as raw bytes of its own. They are joined here into an image file. */

import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import type { Texture } from "../../scene/model.js";

interface Plane {
  width: number;
  height: number;
  isTiled: boolean;
  texels: Uint8Array;
}

const TGA_HEADER_BYTES = 18;
const TGA_MAX_SIDE = 0xffff;
/** Where red, green, blue and alpha lie in a TGA's pixel. */
const TGA_CHANNELS = [2, 1, 0, 3];
const [TRUE_COLOR, BITS, TOP_DOWN_WITH_ALPHA] = [2, 32, 0x28];

export class AmfTextures {
  private readonly planes = new Map<string, Plane | undefined>();
  private readonly joined = new Map<string, Texture | undefined>();

  constructor(
    private readonly elements: Map<string, XmlElement>,
    private readonly budget: Budget,
    private readonly warnings: Set<string>,
  ) {}

  /** `ids` are those for red, green, blue and alpha, with commas between. */
  find(ids: string): Texture | undefined {
    return cached(this.joined, ids, () => {
      const planes = ids.split(",", 4).map((id) => (id ? cached(this.planes, id, () => this.read(id)) : undefined));
      const first = planes.slice(0, 3).find(Boolean);
      if (!first) return undefined;
      const wrap = first.isTiled ? "repeat" : "clamp";
      return { image: { name: `texture ${ids}`, bytes: this.toTga(planes, first) }, wrapU: wrap, wrapV: wrap };
    });
  }

  private read(id: string): Plane | undefined {
    const element = this.elements.get(id);
    const [width = 0, height = 1, depth = 1] = ["width", "height", "depth"].map((name) => element?.number(name));
    const texels = Buffer.from(element?.text() ?? "", "base64");
    const isSide = (side: number): boolean => Number.isInteger(side) && side > 0 && side <= TGA_MAX_SIDE;
    if (!isSide(width) || !isSide(height) || texels.length < width * height) {
      this.warnings.add(`The texture ${quote(id)} is left out, because it is missing or has too few texels.`);
      return undefined;
    }
    if (depth > 1) this.warnings.add(`Only the first layer of the 3D texture ${quote(id)} is drawn.`);
    return { width, height, texels, isTiled: /^(true|1)$/i.test(element?.attribute("tiled") ?? "") };
  }

  /** A plane of another size is stretched to fit. */
  private toTga(planes: (Plane | undefined)[], { width, height }: Plane): Uint8Array {
    this.budget.spend(4 * width * height);
    const bytes = Buffer.alloc(TGA_HEADER_BYTES + 4 * width * height);
    bytes[2] = TRUE_COLOR;
    bytes.writeUInt16LE(width, 12);
    bytes.writeUInt16LE(height, 14);
    bytes.set([BITS, TOP_DOWN_WITH_ALPHA], 16);
    for (const [channel, offset] of TGA_CHANNELS.entries()) {
      const plane = planes[channel];
      const absent = channel === 3 ? 255 : 0;
      for (let y = 0, at = TGA_HEADER_BYTES + offset; y < height; y++) {
        const row = plane ? plane.width * Math.floor((y * plane.height) / height) : 0;
        for (let x = 0; x < width; x++, at += 4) {
          bytes[at] = plane ? plane.texels[row + Math.floor((x * plane.width) / width)] : absent;
        }
      }
    }
    return bytes;
  }
}
