import { decodeText } from "../scene/text.js";

const HEAD_BYTES = 4096;

export function dataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The first bytes, one character each, for matching signatures. */
export function signature(bytes: Uint8Array, length: number): string {
  let text = "";
  for (let at = 0; at < length && at < bytes.length; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

export function decodeHead(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, HEAD_BYTES));
}

/** Without the zeros that some programs pad a text with, or the Ctrl-Z that DOS ends it with, or line ends among them. */
export function withoutPadding(text: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && "\0\x1a\r\n\t ".includes(text[at]); at--) {
    if (text[at] === "\0" || text[at] === "\x1a") end = at;
  }
  return text.slice(0, end);
}

/** The start of a text file, or undefined for a binary one. Padding at the end of a short file is let through. */
export function textHead(bytes: Uint8Array): string | undefined {
  const head = withoutPadding(decodeHead(bytes));
  for (let at = 0; at < head.length; at++) {
    const code = head.charCodeAt(at);
    if (code < 9 || (code > 13 && code < 32)) return undefined;
  }
  return head === "" && bytes.length > 3 ? undefined : head;
}
