/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or in a legacy code page. */

import { isAscii, isUtf8 } from "node:buffer";

type Utf16 = "utf-16le" | "utf-16be";

const SNIFFED_BYTES = 512;
/** Bytes 128 to 159, where Windows-1252 differs from Latin-1. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const WINDOWS_1252_UNITS = Uint16Array.from({ length: 256 }, (_, byte) => WINDOWS_1252.charCodeAt(byte - 0x80) || byte);
const utf8 = new TextDecoder();

/** Bytes that are not valid UTF-8 are read as Windows-1252, which keeps the ASCII of most code pages intact. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const body = withoutUtf8Mark(bytes);
  // Copying is several times quicker than decoding.
  if (isAscii(body)) return Buffer.from(body.buffer, body.byteOffset, body.length).toString("latin1");
  return isUtf8(body) ? utf8.decode(body) : decodeWindows1252(body);
}

/** Some versions of Node's TextDecoder give Latin-1 instead. */
export function decodeWindows1252(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  if (!/[\x80-\x9f]/.test(latin1)) return latin1;
  const units = new Uint16Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) units[at] = WINDOWS_1252_UNITS[bytes[at]];
  return Buffer.from(units.buffer).toString("utf16le");
}

/** The same text with one byte for each ASCII character and no byte-order mark. Only UTF-16 is copied. */
export function asciiCompatible(bytes: Uint8Array): Uint8Array {
  return detectUtf16(bytes) ? new TextEncoder().encode(decodeText(bytes)) : withoutUtf8Mark(bytes);
}

function withoutUtf8Mark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** Without a mark, UTF-16 gives itself away by the zero half of each ASCII character. */
function detectUtf16(bytes: Uint8Array): Utf16 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const units = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let unit = 0; unit < units; unit++) {
    const [first, second] = [bytes[2 * unit], bytes[2 * unit + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  if (2 * little > units) return "utf-16le";
  return 2 * big > units ? "utf-16be" : undefined;
}
