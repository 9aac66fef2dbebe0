import { decodeHead } from "../../parsing/bytes.js";

const FIRST_LINE = /^(VERSION[ \t]+[.\d]+[ \t]*[\r\n]\s*)?(FIELDS|COLUMNS)[ \t]+\w/i;

export function isPcd(bytes: Uint8Array): boolean {
  const head = decodeHead(bytes);
  if (/^\s*#\s*\.PCD\b/i.test(head)) return true;
  return FIRST_LINE.test(head.replace(/#.*/g, "").trimStart()) && /^[ \t]*(SIZE|POINTS|WIDTH)[ \t]+\d/im.test(head);
}
