/**
 * DWAA and DWAB. Rules on a channel's name and type put it in one of three schemes.
 *
 *   │ 11 sizes │ rules │ other channels, deflated │ AC │ DC │ run-length coded channels │
 */
import { type Block, type Channel, FLOAT, HALF, readSamples, UINT } from "./block.js";
import { broken, Cursor, damaged } from "./cursor.js";
import { Coefficients } from "./dct.js";
import { decodeHuffman } from "./huffman.js";
import { expandRuns, inflate, undoPredictor } from "./zip.js";

const [DEFLATED, LOSSY, RUN_LENGTH] = [0, 1, 2];
const MAX_RULE_BYTES = 4096;

interface Rule {
  suffix: string;
  ignoresCase: boolean;
  type: number;
  scheme: number;
  /** 0 to 2 for red, green and blue, or −1. */
  color: number;
}

const oldRules = (suffixes: string[], types: number[], scheme: number, color = -1): Rule[] =>
  suffixes.flatMap((suffix) => types.map((type) => ({ suffix, ignoresCase: true, type, scheme, color })));

/** Before version 2, the rules were not in the file. */
const OLD_RULES = [
  ...oldRules(["r", "red"], [HALF, FLOAT], LOSSY, 0),
  ...oldRules(["g", "grn", "green"], [HALF, FLOAT], LOSSY, 1),
  ...oldRules(["b", "blu", "blue"], [HALF, FLOAT], LOSSY, 2),
  ...oldRules(["y", "by", "ry"], [HALF, FLOAT], LOSSY),
  ...oldRules(["a"], [UINT, HALF, FLOAT], RUN_LENGTH),
];

export function decompressDwa(data: Uint8Array, block: Block): void {
  const cursor = new Cursor(data);
  const [version, , deflatedSize, acSize, dcSize, runsSize, runsInflated, , acCount, dcCount, acIsDeflated] =
    Array.from({ length: 11 }, () => cursor.u64());
  if (version > 2) throw broken(`Its DWA compression is of version ${version}, which is not read.`);
  const rules = version < 2 ? OLD_RULES : readRules(cursor);
  const [deflated, ac, dc, runs] = [deflatedSize, acSize, dcSize, runsSize].map((size) => cursor.bytes(size));
  const matched = block.channels.map((channel) => rules.findLast((rule) => matches(rule, channel)));
  const inScheme = (scheme: number): number[] =>
    [...matched.keys()].filter((index) => (matched[index]?.scheme ?? DEFLATED) === scheme);

  const squares = inScheme(LOSSY).length * Math.ceil(block.width / 8) * Math.ceil(block.height / 8);
  if (dcCount > squares || acCount > 63 * squares || runsInflated > 2 * block.bytes) throw damaged();
  readLossless(
    block,
    inScheme(DEFLATED),
    (bytes) => inflate(deflated, bytes),
    (samples) => samples,
  );
  readLossless(block, inScheme(RUN_LENGTH), (bytes) => expandRuns(inflate(runs, runsInflated), bytes), joinBytePlanes);
  if (!inScheme(LOSSY).some((index) => block.planes[index])) return;
  const coefficients = new Coefficients(
    acIsDeflated ? toWords(inflate(ac, 2 * acCount)) : decodeHuffman(ac, acCount),
    toWords(undoPredictor(inflate(dc, 2 * dcCount))),
    block.width,
    block.height,
  );
  for (const group of groupColors(inScheme(LOSSY), block.channels, matched)) {
    const isPerceptual = group.length === 1 && block.channels[group[0]].isPerceptual;
    coefficients.read(
      group.map((index) => block.planes[index]),
      isPerceptual,
    );
  }
}

function readRules(cursor: Cursor): Rule[] {
  const size = cursor.u16();
  if (size > MAX_RULE_BYTES) throw damaged();
  const list = new Cursor(cursor.bytes(size - 2));
  const rules: Rule[] = [];
  while (list.left > 0) {
    const [suffix, flags, type] = [list.name(), list.u8(), list.u8()];
    const rule = { suffix, ignoresCase: (flags & 1) !== 0, type, scheme: (flags >> 2) & 3, color: (flags >> 4) - 1 };
    if (rule.scheme > RUN_LENGTH || rule.color > 2) throw damaged();
    rules.push(rule);
  }
  return rules;
}

function matches(rule: Rule, { suffix, type }: Channel): boolean {
  return rule.type === type && rule.suffix === (rule.ignoresCase ? suffix.toLowerCase() : suffix);
}

/** In the order of storage: each layer's red, green and blue together, and then the other channels one by one. */
function groupColors(lossy: number[], channels: Channel[], rules: (Rule | undefined)[]): number[][] {
  const layers = new Map<string, number[]>();
  for (const index of lossy) {
    const [{ layer }, { color }] = [channels[index], rules[index] as Rule];
    if (color >= 0) layers.set(layer, (layers.get(layer) ?? [-1, -1, -1]).with(color, index));
  }
  const triples = [...layers.keys()]
    .sort()
    .map((layer) => layers.get(layer) as number[])
    .filter((rgb) => !rgb.includes(-1));
  const grouped = new Set(triples.flat());
  return [...triples, ...lossy.filter((index) => !grouped.has(index)).map((index) => [index])];
}

/** The channels of one scheme lie one after another. They are unpacked only if one is wanted. */
function readLossless(
  { width, height, channels, planes }: Block,
  indices: number[],
  unpack: (bytes: number) => Uint8Array,
  reorder: (stored: Uint8Array, sampleBytes: number) => Uint8Array,
): void {
  if (!indices.some((index) => planes[index])) return;
  const cursor = new Cursor(unpack(indices.reduce((sum, index) => sum + width * height * channels[index].bytes, 0)));
  for (const index of indices) {
    const [{ type, bytes }, plane] = [channels[index], planes[index]];
    const stored = cursor.bytes(width * height * bytes);
    if (plane) readSamples(reorder(stored, bytes), type, plane);
  }
}

/** All the samples' first bytes are stored first, and so on. */
function joinBytePlanes(stored: Uint8Array, sampleBytes: number): Uint8Array {
  const count = stored.length / sampleBytes;
  return new Uint8Array(stored.length).map(
    (_, at) => stored[(at % sampleBytes) * count + Math.floor(at / sampleBytes)],
  );
}

function toWords(bytes: Uint8Array): Uint16Array {
  return new Uint16Array(new Uint8Array(bytes).buffer);
}
