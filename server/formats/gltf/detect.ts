import { decodeHead, signature } from "../../parsing/bytes.js";
import { asciiCompatible } from "../../scene/text.js";

const ASSET = '"asset"';
const [QUOTE, BACKSLASH, OPEN, CLOSE] = Buffer.from('"\\{}');

export function isGlb(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "glTF";
}

/** Whether this is a JSON object with an `asset` key of its own. Nothing is parsed, so a damaged file matches too. */
export function isGltfJson(bytes: Uint8Array): boolean {
  if (!/^\s*\{/.test(decodeHead(bytes))) return false;
  const ascii = asciiCompatible(bytes);
  const text = Buffer.from(ascii.buffer, ascii.byteOffset, ascii.length);
  if (!text.includes(ASSET)) return false;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === OPEN) depth++;
    else if (text[at] === CLOSE) depth--;
    else if (text[at] === QUOTE) {
      const isAsset = depth === 1 && text.toString("latin1", at, at + ASSET.length) === ASSET;
      at = endOfString(text, at);
      if (isAsset && /^\s*:/.test(text.toString("latin1", at + 1, at + 256))) return true;
    }
  }
  return false;
}

function endOfString(text: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== QUOTE) at += text[at] === BACKSLASH ? 2 : 1;
  return at;
}
