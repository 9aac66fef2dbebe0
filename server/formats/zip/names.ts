import { dataView } from "../bytes.js";

/** Code page 437 from byte 128 on, which is what a zip's names are in unless they say otherwise. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";
const UNICODE_PATH_FIELD = 0x7075;
/** A version and a checksum come before the name. */
const UNICODE_PATH_START = 5;
const utf8 = new TextDecoder();

/** Many archivers write UTF-8 without setting its flag, and other text is hardly ever valid UTF-8 by chance. */
export function decodeName(bytes: Uint8Array, extra: Uint8Array): string {
  const stored = extraField(extra, UNICODE_PATH_FIELD)?.subarray(UNICODE_PATH_START);
  const name = utf8.decode(stored?.length ? stored : bytes);
  return (name.includes("\ufffd") ? Array.from(bytes, fromCp437).join("") : name).replaceAll("\\", "/");
}

export function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  const view = dataView(extra);
  for (let at = 0; at + 4 <= extra.length; ) {
    const end = at + 4 + view.getUint16(at + 2, true);
    if (view.getUint16(at, true) === id) return extra.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}

function fromCp437(byte: number): string {
  return byte < 128 ? String.fromCharCode(byte) : CP437[byte - 128];
}
