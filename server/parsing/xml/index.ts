import type { Visitor } from "./tag.js";
import { Tokenizer } from "./tokenizer.js";

export { nameKey, nameKeys } from "./names.js";
export { ABSENT, type Tag, type Visitor } from "./tag.js";

/** Streams XML past `visitor`, which gets the root element. `name` is the file's, for errors. */
export async function readXml(
  name: string,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  visitor: Visitor,
  namespaces = /./,
): Promise<void> {
  const tokenizer = new Tokenizer(name, visitor, namespaces);
  let convert: ((chunk: Uint8Array) => Uint8Array) | undefined;
  for await (const chunk of chunks) {
    convert ??= converterFor(chunk);
    tokenizer.write(convert(chunk));
  }
  tokenizer.end();
}

/** The bytes decide, since an editor that changes the encoding leaves the declaration as it was. */
function converterFor([first, second]: Uint8Array): (chunk: Uint8Array) => Uint8Array {
  // XML starts with a byte-order mark or an ASCII character, half of which is zero in UTF-16.
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  if (!isLittleEndian && !isBigEndian) return (chunk) => chunk;
  const decoder = new TextDecoder(isLittleEndian ? "utf-16le" : "utf-16be");
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}
