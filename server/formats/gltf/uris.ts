export function isDataUri(uri: string): boolean {
  return /^data:/i.test(uri);
}

export function decodeDataUri(uri: string): Uint8Array {
  const comma = uri.indexOf(",");
  const content = uri.slice(comma + 1);
  const isBase64 = /;base64$/i.test(uri.slice(0, comma));
  if (!content.includes("%")) return Buffer.from(content, isBase64 ? "base64" : "latin1");
  const bytes = undoEscapes(Buffer.from(content, "latin1"));
  return isBase64 ? Buffer.from(bytes.toString("latin1"), "base64") : bytes;
}

const PERCENT = 0x25;

/** In place. `decodeURIComponent` would refuse bytes that are not UTF-8. */
function undoEscapes(bytes: Buffer): Buffer {
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isEscape = bytes[at] === PERCENT;
    bytes[length++] = isEscape ? Number.parseInt(bytes.toString("latin1", at + 1, at + 3), 16) : bytes[at];
    if (isEscape) at += 2;
  }
  return bytes.subarray(0, length);
}
