/** SOG's `meta.json`. Version 1 gives ranges where version 2 gives codebooks, and both become tables here. */

import { plainReferences, type References } from "../../files/references.js";
import { withoutPadding } from "../../parsing/bytes.js";
import { unreadable } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import { isJsonObject, type JsonObject, parseJson } from "../../scene/json.js";
import { decodeText } from "../../scene/text.js";

export interface Meta {
  count: number;
  isAntialiased: boolean;
  /** The images of the low and the high bytes, and the range of each axis. */
  means: { files: string[]; mins: number[]; maxs: number[] };
  quats: { files: string[] };
  /** What each channel's bytes stand for: the logarithms of the scales. */
  scales: { files: string[]; tables: number[][] };
  /** The same for the coefficients of degree 0, and the final opacity. */
  sh0: { files: string[]; tables: number[][] };
  /** The images of the centroids and of the labels. */
  shN?: { files: string[]; table: number[] };
}

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);

export function readMeta(bytes: Uint8Array): Meta {
  const json = parse(bytes);
  const { version = 1 } = json;
  if (version !== 1 && version !== 2) throw unreadable('The SOG\'s "version" is not 1 or 2, which are those read.');
  const [means, quats, scales, sh0] = ["means", "quats", "scales", "sh0"].map((key) => new Section(json, key));
  const shN = json.shN ? new Section(json, "shN") : undefined;
  const count = version === 1 ? means.numbers("shape", 1)[0] : json.count;
  if (typeof count !== "number" || !Number.isInteger(count) || count < 0) {
    throw unreadable("The SOG does not give its number of splats.");
  }
  const tables = (section: Section, channels: number) =>
    version === 1 ? section.ranges(channels) : Array<number[]>(channels).fill(section.codebook());
  const opacities =
    version === 1 ? sh0.ranges(4)[3].map((logit) => 1 / (1 + Math.exp(-logit))) : BYTES.map((byte) => byte / 255);
  return {
    count,
    isAntialiased: json.antialias === true,
    means: { files: means.files(2), mins: means.numbers("mins", 3), maxs: means.numbers("maxs", 3) },
    quats: { files: quats.files(1) },
    scales: { files: scales.files(1), tables: tables(scales, 3) },
    sh0: { files: sh0.files(1), tables: [...tables(sh0, 3), opacities] },
    shN: shN && { files: shN.files(2), table: tables(shN, 1)[0] },
  };
}

export function sogReferences(bytes: Uint8Array): References {
  const { means, quats, scales, sh0, shN } = readMeta(bytes);
  return plainReferences([means, quats, scales, sh0, shN].flatMap((section) => section?.files ?? []));
}

function parse(bytes: Uint8Array): JsonObject {
  try {
    const json = parseJson(withoutPadding(decodeText(bytes)), "The SOG's meta.json");
    return isJsonObject(json) ? json : {};
  } catch (error) {
    throw error instanceof RequestError && error.code === "invalid_request" ? unreadable(error.detail) : error;
  }
}

class Section {
  private readonly json: JsonObject;

  constructor(
    meta: JsonObject,
    private readonly name: string,
  ) {
    const json = meta[name];
    if (!isJsonObject(json)) throw unreadable(`The SOG has no "${name}".`);
    this.json = json;
  }

  files(count: number): string[] {
    return this.list("files", count, "file names", (name) => typeof name === "string" && name !== "");
  }

  numbers(key: string, count: number): number[] {
    return this.list(key, count, "numbers", Number.isFinite);
  }

  /** JSON writes an infinite entry as null. A byte with no number to stand for becomes NaN, and its splat is dropped. */
  codebook(): number[] {
    const { codebook } = this.json;
    if (!Array.isArray(codebook)) throw unreadable(`The SOG has no "${this.name}.codebook".`);
    return BYTES.map((byte) => (typeof codebook[byte] === "number" ? codebook[byte] : Number.NaN));
  }

  ranges(channels: number): number[][] {
    const maxs = this.numbers("maxs", channels);
    return this.numbers("mins", channels).map((min, k) => BYTES.map((byte) => min + ((maxs[k] - min) * byte) / 255));
  }

  /** The first `count` items. A lone value is a list of one. */
  private list<Item>(key: string, count: number, things: string, isItem: (item: unknown) => boolean): Item[] {
    const items = [this.json[key]].flat().slice(0, count);
    if (items.length === count && items.every(isItem)) return items as Item[];
    throw unreadable(`The SOG's "${this.name}.${key}" must hold ${things}, at least ${count}.`);
  }
}
