/** An OpenEXR file's headers, and the choice of the part and the channels that hold its colour. */
import { checkCount, quoteAll } from "../../parsing/problems.js";
import { type Channel, SAMPLE_BYTES } from "./block.js";
import { broken, Cursor } from "./cursor.js";

const MULTIPART_FLAG = 0x1000;
const DEEP_FLAG = 0x800;
const TILED_FLAG = 0x200;
/** Also the most parts, and the most attributes of each. */
const MAX_CHANNELS = 1024;
const FEWER = "Save the colour alone.";
/** What renderers call their finished picture. */
const MAIN_LAYER = /(^|\.)(combined|beauty|rgba?|colou?r)\.$/i;

export interface Window {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Part {
  channels: Channel[];
  /** Indices of the red, green and blue channels. For luminance, all three are the same. */
  rgb: number[];
  compression: number;
  /** The pixels that are stored. */
  data: Window;
  /** The picture, which is black where nothing is stored. */
  display: Window;
  tile?: { width: number; height: number };
  /** In a file of several parts, each chunk starts with its part's number. */
  number?: number;
}

type Header = Map<string, Uint8Array>;

/** Leaves `file` at the chosen part's table of offsets. */
export function readPart(file: Cursor): Part {
  file.skip(4);
  const flags = file.i32();
  if ((flags & 0xff) !== 2) throw broken(`It is of OpenEXR's file version ${flags & 0xff}, and only 2 is read.`);
  const isMultipart = (flags & MULTIPART_FLAG) !== 0;
  const headers = isMultipart ? readHeaders(file) : [readHeader(file)];
  const typeOf = (header: Header): string => Buffer.from(header.get("type") ?? []).toString("latin1");
  const flat = headers.filter((header) => (isMultipart ? !typeOf(header).startsWith("deep") : !(flags & DEEP_FLAG)));
  if (flat.length === 0) throw broken("It is a deep picture, which is not read.");

  const { header, channels, rgb } = chooseColor(flat);
  if (channels.some(({ isSubsampled }) => isSubsampled)) {
    throw broken("It has subsampled channels, as luminance with chroma does, which are not read.");
  }
  const number = headers.indexOf(header);
  for (const earlier of headers.slice(0, number)) file.skip(8 * attribute(earlier, "chunkCount").i32());
  const isTiled = isMultipart ? typeOf(header).startsWith("tiled") : (flags & TILED_FLAG) !== 0;
  return {
    channels,
    rgb,
    compression: attribute(header, "compression").u8(),
    data: readWindow(attribute(header, "dataWindow")),
    display: readWindow(attribute(header, "displayWindow")),
    tile: isTiled ? readTile(attribute(header, "tiles")) : undefined,
    number: isMultipart ? number : undefined,
  };
}

function readHeaders(file: Cursor): Header[] {
  const headers: Header[] = [];
  for (let header = readHeader(file); header.size > 0; header = readHeader(file)) {
    checkCount(headers.push(header), MAX_CHANNELS, "parts", FEWER);
  }
  return headers;
}

function readHeader(file: Cursor): Header {
  const header: Header = new Map();
  for (let name = file.name(), count = 1; name !== ""; name = file.name(), count++) {
    checkCount(count, MAX_CHANNELS, "attributes", "Save it without its metadata.");
    file.name();
    header.set(name, file.bytes(file.i32()));
  }
  return header;
}

function attribute(header: Header, name: string): Cursor {
  return new Cursor(header.get(name) ?? new Uint8Array(), () => broken(`Its "${name}" is missing or too short.`));
}

function readWindow(box: Cursor): Window {
  const [left, top, right, bottom] = [box.i32(), box.i32(), box.i32(), box.i32()];
  return { left, top, width: right - left + 1, height: bottom - top + 1 };
}

/** Only the largest mipmap level is read, and its tiles come first however many levels there are. */
function readTile(tiles: Cursor): Part["tile"] {
  const [width, height] = [tiles.i32(), tiles.i32()];
  if (width < 1 || height < 1) throw broken(`Its tiles are ${width} × ${height} pixels.`);
  return { width, height };
}

function readChannels(list: Cursor): Channel[] {
  const channels: Channel[] = [];
  for (let name = list.name(); name !== ""; name = list.name()) {
    const [type, flags, xSampling, ySampling] = [list.i32(), list.i32(), list.i32(), list.i32()];
    if (!(type in SAMPLE_BYTES)) throw broken(`A channel has the unknown type ${type}.`);
    const layer = name.slice(0, name.lastIndexOf(".") + 1);
    const channel = {
      layer,
      suffix: name.slice(layer.length),
      type,
      bytes: SAMPLE_BYTES[type],
      isPerceptual: (flags & 0xff) !== 0,
      isSubsampled: xSampling !== 1 || ySampling !== 1,
    };
    checkCount(channels.push(channel), MAX_CHANNELS, "channels", FEWER);
  }
  return channels;
}

/** Colour goes before luminance. Then come channels in no layer, a renderer's main layer, and the first of the rest. */
function chooseColor(headers: Header[]): Pick<Part, "channels" | "rgb"> & { header: Header } {
  const parts = headers.map((header) => ({ header, channels: readChannels(attribute(header, "channels")) }));
  const layers = parts.flatMap((part) =>
    [...layersOf(part.channels)].flatMap(([layer, indices]) => {
      const rgb = colorChannels(indices);
      if (!rgb) return [];
      const rank = (rgb[0] === rgb[1] ? 3 : 0) + (layer === "" ? 0 : MAIN_LAYER.test(layer) ? 1 : 2);
      return [{ ...part, rgb, rank }];
    }),
  );
  if (layers.length > 0) return layers.sort((a, b) => a.rank - b.rank)[0];
  const names = parts.flatMap(({ channels }) => channels.map(({ layer, suffix }) => layer + suffix));
  throw broken(`It has no R, G and B channels, and no Y${names.length > 0 ? `, but only ${quoteAll(names)}` : ""}.`);
}

/** For each layer, the index of each of its channels by its name in lower case. */
function layersOf(channels: Channel[]): Map<string, Map<string, number>> {
  const layers = new Map<string, Map<string, number>>();
  for (const [index, { layer, suffix }] of channels.entries()) {
    layers.set(layer, (layers.get(layer) ?? new Map()).set(suffix.toLowerCase(), index));
  }
  return layers;
}

function colorChannels(indices: Map<string, number>): number[] | undefined {
  // Beside X, Y is a coordinate; and beside U, so is the V that Blender names a grey picture's channel.
  const isVector = indices.has("x") || indices.has("u");
  const choices = [
    ["r", "g", "b"],
    ["red", "green", "blue"],
    ...(isVector
      ? []
      : [
          ["y", "y", "y"],
          ["v", "v", "v"],
        ]),
  ];
  return choices.find((names) => names.every((name) => indices.has(name)))?.map((name) => indices.get(name) as number);
}
