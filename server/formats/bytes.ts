import { decodeText } from "../scene/text.js";

const HEAD_BYTES = 4096;

export function dataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The first bytes, one character each, for matching signatures. */
export function signature(bytes: Uint8Array, length: number): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}

export function decodeHead(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, HEAD_BYTES));
}

/** The start of a text file, or undefined for a binary one. Padding at the end of a short file is let through. */
export function textHead(bytes: Uint8Array): string | undefined {
  const head = decodeHead(bytes);
  let end = head.length;
  while (end > 0 && "\0\x1a".includes(head[end - 1])) end--;
  for (let at = 0; at < end; at++) {
    const code = head.charCodeAt(at);
    if (code < 9 || (code > 13 && code < 32)) return undefined;
  }
  return end === 0 && bytes.length > 3 ? undefined : head.slice(0, end);
}
