/** ImageTexture, PixelTexture and TextureTransform. */

import type { Budget } from "../../parsing/budget.js";
import { signature } from "../../parsing/bytes.js";
import { cached } from "../../parsing/cached.js";
import { missingTexture } from "../../parsing/problems.js";
import { multiply, scaling, translation } from "../../scene/matrix.js";
import type { Image, Matrix, Texture } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { child, flag, type Node, type Numbers, numbers, scalar, strings, vector, warnNotDrawn } from "./graph.js";
import { fileNames } from "./library.js";
import { axisAngle } from "./transform.js";

const BMP_HEADER_BYTES = 54;
/** Between t, which runs up the image, and v, which runs down it. */
const FLIP = multiply(translation([0, 1, 0]), scaling([1, -1, 1]));

export interface FoundTexture {
  texture: Texture;
  /** Whether the image holds intensities, which tint a colour where other images replace it. */
  isGrey: boolean;
  hasAlpha: boolean;
}

export class Textures {
  private readonly finder: TextureFinder;
  private readonly found = new Map<Node, FoundTexture | undefined>();

  constructor(
    context: ReadContext,
    private readonly budget: Budget,
    warnings: string[],
  ) {
    this.finder = new TextureFinder(context, warnings);
  }

  get(node: Node | undefined): FoundTexture | undefined {
    return node && cached(this.found, node, () => this.read(node));
  }

  private read(node: Node): FoundTexture | undefined {
    if (node.type === "MultiTexture") {
      node.file.tally.warnings.add("Of a MultiTexture, only the first texture is drawn.");
      const first = child(node, "texture");
      return first?.type === node.type ? undefined : this.get(first);
    }
    const hasPixels = node.type === "PixelTexture";
    if (!hasPixels && node.type !== "ImageTexture") return void warnNotDrawn(node);
    const image = hasPixels ? this.pixels(node) : this.file(node);
    if (!image) return undefined;
    const [wrapU, wrapV] = ["repeatS", "repeatT"].map((field) => (flag(node, field) ? "repeat" : "clamp"));
    const components = hasPixels ? numbers(node, "image")[2] : componentsOf(image);
    return { texture: { image, wrapU, wrapV }, isGrey: components < 3, hasAlpha: components % 2 === 0 };
  }

  private file(node: Node): Image | undefined {
    const urls = [...strings(node, "url"), ...strings(node, "filename")];
    const data = urls.find((url) => /^data:[^,]{0,100};base64,/i.test(url));
    if (data) return this.finder.embedded(data, "ImageTexture", () => Buffer.from(data.split(",")[1], "base64"));
    const names = fileNames(urls);
    // The warning names the last, and the first is the one that the author prefers.
    if (names.length > 0) return this.finder.find([...names, names[0]], node.file.name);
    if (urls[0]) node.file.tally.warnings.add(missingTexture(urls[0]));
    return undefined;
  }

  private pixels(node: Node): Image | undefined {
    const values = numbers(node, "image");
    const [width, height, components] = values;
    if (!width || !height) return undefined;
    const isSound = [width, height, components].every((value) => Number.isInteger(value) && value > 0);
    if (isSound && components <= 4 && values.length >= 3 + width * height) {
      return this.finder.embedded(values, "PixelTexture", () => {
        this.budget.spend(4 * width * height);
        return toBmp(values);
      });
    }
    node.file.tally.warnings.add("A PixelTexture is left out, because its size does not match its pixels.");
    return undefined;
  }
}

/** From the colour type in a PNG's header. Any other image is taken as RGB. */
function componentsOf({ bytes }: Image): number {
  if (signature(bytes, 4) !== "\x89PNG") return 3;
  return (bytes[25] & 2 ? 3 : 1) + (bytes[25] & 4 ? 1 : 0);
}

/** Images travel encoded. A BMP's rows run from the bottom, as an SFImage's do. */
function toBmp(values: Numbers): Uint8Array {
  const [width, height, components] = values;
  const bytes = Buffer.alloc(BMP_HEADER_BYTES + 4 * width * height);
  bytes.write("BM");
  const planesAndBits = 1 | (32 << 16);
  const header = [bytes.length, 0, BMP_HEADER_BYTES, 40, width, height, planesAndBits];
  for (const [at, word] of header.entries()) bytes.writeUInt32LE(word, 2 + 4 * at);
  const hasAlpha = components % 2 === 0;
  for (let at = 0; at < width * height; at++) {
    const pixel = values[3 + at];
    const color = hasAlpha ? pixel >>> 8 : pixel;
    const rgb = components < 3 ? 0x010101 * (color & 0xff) : color & 0xffffff;
    bytes.writeInt32LE(((hasAlpha ? pixel : 0xff) << 24) | rgb, BMP_HEADER_BYTES + 4 * at);
  }
  return bytes;
}

/** −C · S · R · C · T, as in the specification. VRML 1's is in the order of an ordinary transform. */
export function uvTransform(given: Node | undefined): Texture["transform"] {
  const node = given?.type === "MultiTextureTransform" ? child(given, "textureTransform") : given;
  if (!node) return undefined;
  const move = (field: string, sign: number): Matrix => {
    const [s, t] = vector(node, field, [0, 0]);
    return translation([sign * s, sign * t, 0]);
  };
  const isVersion1 = node.file.version === 1;
  const scale = scaling([...vector(node, isVersion1 ? "scaleFactor" : "scale", [1, 1]), 1]);
  const turn = axisAngle([0, 0, 1, scalar(node, "rotation", 0)], node.file.radians);
  const steps = isVersion1
    ? [move("translation", 1), move("center", 1), turn, scale, move("center", -1)]
    : [move("center", -1), scale, turn, move("center", 1), move("translation", 1)];
  const m = [FLIP, ...steps, FLIP].reduce(multiply);
  return [m[0], m[1], m[4], m[5], m[12], m[13]];
}
