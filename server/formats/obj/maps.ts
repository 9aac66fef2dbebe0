import { isTiled, placeOf, tileName } from "../../files/udim.js";
import { parseNumber } from "../../parsing/scanner.js";
import type { Channel, Texture } from "../../scene/model.js";
import type { TextureFinder } from "../texture-finder.js";
import { withoutComment } from "./statements.js";

/** How many words follow each option. Those with three take from one to three numbers. */
const OPTIONS = new Map(
  Object.entries({
    o: 3,
    s: 3,
    t: 3,
    mm: 2,
    bm: 1,
    clamp: 1,
    blendu: 1,
    blendv: 1,
    boost: 1,
    cc: 1,
    texres: 1,
    imfchan: 1,
    type: 1,
    colorspace: 1,
  }),
);

/** The values of "-imfchan". "m" is for matte. */
const CHANNELS = new Map<string, Channel>(Object.entries({ r: "r", g: "g", b: "b", m: "a", a: "a" } as const));

export interface MapStatement {
  file: string;
  options: Map<string, string[]>;
}

/** Options come before the file's name, or with some exporters after it. The name may hold spaces. */
export function parseMap(text: string): MapStatement {
  const pieces = text.split(/(\s+)/);
  const options = new Map<string, string[]>();
  let file = "";
  for (let at = 0; at < pieces.length; at += 2) {
    const name = pieces[at].slice(1).toLowerCase();
    const most = pieces[at].startsWith("-") ? OPTIONS.get(name) : undefined;
    if (most === undefined) {
      file += pieces[at] + (pieces[at + 1] ?? "");
      continue;
    }
    const values: string[] = [];
    while (
      values.length < most &&
      at + 2 < pieces.length &&
      (most === 1 || parseNumber(pieces[at + 2]) !== undefined)
    ) {
      at += 2;
      values.push(pieces[at]);
    }
    options.set(name, values);
  }
  return { file: file.trim(), options };
}

export function optionNumber({ options }: MapStatement, name: string, index: number, fallback: number): number {
  const value = parseNumber(options.get(name)?.[index] ?? "");
  return value !== undefined && Number.isFinite(value) ? value : fallback;
}

/** `folder` is the MTL file's, which its paths start from. Without a `tile`, a tiled texture's name keeps its token. */
export function toTexture(
  map: MapStatement,
  folder: string,
  images: Pick<TextureFinder, "find">,
  tile?: number,
): Texture | undefined {
  const file = tile ? tileName(map.file, tile) : map.file;
  const bare = withoutComment(file).replace(/^"(.*)"$/, "$1") || file;
  if (bare === "" || bare === ".") return undefined;
  const image = images.find([...new Set([folder + file, folder + bare, file]), bare]);
  if (!image) return undefined;
  const texture: Texture = { image };
  const channel = CHANNELS.get(map.options.get("imfchan")?.[0]?.toLowerCase() ?? "");
  if (channel) texture.channel = channel;
  if (/^(on|1|true)$/i.test(map.options.get("clamp")?.[0] ?? "")) texture.wrapU = texture.wrapV = "clamp";
  if (map.options.has("s") || map.options.has("o")) {
    const [scaleU, scaleV] = [optionNumber(map, "s", 0, 1), optionNumber(map, "s", 1, 1)];
    // The options are for a v that runs up, and a mesh's runs down.
    texture.transform = [scaleU, 0, 0, scaleV, optionNumber(map, "o", 0, 0), 1 - scaleV - optionNumber(map, "o", 1, 0)];
  }
  if (!tile || !isTiled(map.file) || !isIdentity(texture.transform)) return texture;
  // Clamped, so that a tile's far edge does not bleed into its near one.
  const { column, row } = placeOf(tile);
  return { ...texture, wrapU: "clamp", wrapV: "clamp", transform: [1, 0, 0, 1, -column, row] };
}

function isIdentity(transform: Texture["transform"]): boolean {
  return !transform || transform.join() === "1,0,0,1,0,0";
}
