/**
 * File names in legacy code pages. Nothing says which page a name is in, so a name is decoded by a guess, and matching
 * tries what else its bytes could spell.
 */

import { decodeWindows1252 } from "../scene/text.js";

/** From byte 128 on. TextDecoder does not have these. */
const DOS_PAGES: Record<string, string> = {
  cp437:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
  cp850:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0",
  cp852:
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0",
};

const DOUBLE_BYTE_PAGES = ["gbk", "shift_jis", "big5", "euc-kr"];
const WINDOWS_PAGES = [1250, 1251, 1253, 1254, 1255, 1256, 1257, 874].map((number) => `windows-${number}`);

/** For each page that text may have been decoded with, those that it may really be in. */
type Confusions = Record<string, string[]>;

const IN_MODELS: Confusions = {
  "windows-1252": [...DOUBLE_BYTE_PAGES, ...WINDOWS_PAGES, "utf-8", "cp437"],
  "utf-8": DOUBLE_BYTE_PAGES,
};
const IN_FILE_NAMES: Confusions = {
  ...IN_MODELS,
  cp437: [...DOUBLE_BYTE_PAGES, "ibm866", "cp850", "cp852", "windows-874", "windows-1252"],
  gbk: ["euc-kr", "big5", "ibm866", "windows-1251", "windows-874", "cp437"],
  shift_jis: ["gbk", "cp437"],
};

/** Names of nothing but ASCII and the common characters of a page. These are tested on one character a byte. */
const COMMON_TEXT: Record<string, RegExp> = {
  gbk: /^(?:[ -~]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])*$/,
  shift_jis: /^(?:[ -~]|[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc])*$/,
};
/** Two such characters in a row, which European names hardly ever pass for. */
const DISTINCTIVE_PAIRS: Record<string, RegExp> = {
  gbk: /(?:[\xb0-\xd7][\xa1-\xfe]){2}/,
  shift_jis: /(?:[\x82\x83\x88-\x98][\x40-\x7e\x80-\xfc]){2}/,
};

const decoders = new Map<string, InstanceType<typeof TextDecoder>>();
const encodings = new Map<string, Map<string, string>>();

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** Decodes names that were written on one computer and are not UTF-8. */
export function legacyDecoder(names: Uint8Array[], fallback: "cp437" | "windows-1252"): (name: Uint8Array) => string {
  const texts = names.map((name) => Buffer.from(name).toString("latin1"));
  const fits = (page: string) =>
    texts.every((text) => COMMON_TEXT[page].test(text)) && texts.some((text) => DISTINCTIVE_PAIRS[page].test(text));
  const page = Object.keys(COMMON_TEXT).find(fits) ?? fallback;
  return (name) => decode(name, page) ?? (decode(name, fallback) as string);
}

/** What else a name inside a model file may be. */
export function referenceSpellings(reference: string): string[] {
  return respell(reference, IN_MODELS);
}

/** What else the name of a file that was sent may be. */
export function fileNameSpellings(name: string): string[] {
  return respell(name, IN_FILE_NAMES);
}

function respell(text: string, confusions: Confusions): string[] {
  if (isAscii(text)) return [];
  const spellings = Object.entries(confusions).flatMap(([assumed, pages]) => {
    const bytes = encode(text, assumed);
    return bytes ? pages.map((page) => decode(bytes, page) ?? decode(withBackslashes(bytes), page) ?? text) : [];
  });
  return [...new Set(spellings)].filter((spelling) => spelling !== text);
}

/** The second byte of a character may be that of a backslash, and may then have been turned into a slash. */
function withBackslashes(bytes: Buffer): Buffer {
  const mend = (pair: string) => (pair[1] === "/" ? `${pair[0]}\\` : pair);
  return Buffer.from(bytes.toString("latin1").replace(/[\x81-\xfe]./gs, mend), "latin1");
}

/** Undefined if the bytes are not valid in that page. */
function decode(bytes: Uint8Array, page: string): string | undefined {
  if (page === "windows-1252") return decodeWindows1252(bytes);
  const table = DOS_PAGES[page];
  if (table) return Array.from(bytes, (byte) => table[byte - 128] ?? String.fromCharCode(byte)).join("");
  const decoder = decoders.get(page) ?? new TextDecoder(page);
  decoders.set(page, decoder);
  const text = decoder.decode(bytes);
  return text.includes("\ufffd") ? undefined : text;
}

/** Undefined if the page lacks one of the characters. */
function encode(text: string, page: string): Buffer | undefined {
  if (page === "utf-8") return Buffer.from(text);
  const encoding = encodings.get(page) ?? invert(page);
  encodings.set(page, encoding);
  const codes = Array.from(text, (character) => (character < "\x80" ? character : encoding.get(character)));
  return codes.includes(undefined) ? undefined : Buffer.from(codes.join(""), "latin1");
}

/** Node has no encoders for these pages. Of a double-byte page, only what `legacyDecoder` can give is needed. */
function invert(page: string): Map<string, string> {
  const common = COMMON_TEXT[page];
  const encoding = new Map<string, string>();
  for (let first = 0x80; first <= 0xff; first++) {
    const codes = common ? Array.from({ length: 0xc0 }, (_, at) => [first, 0x40 + at]) : [[first]];
    for (const code of codes) {
      const text = String.fromCharCode(...code);
      const character = !common || common.test(text) ? decode(Uint8Array.from(code), page) : undefined;
      if (character) encoding.set(character, text);
    }
  }
  return encoding;
}
