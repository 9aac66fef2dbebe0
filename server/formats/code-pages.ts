/** Names in legacy code pages. A file never says which one it uses, so the reading that finds a file is believed. */

/** Japanese, Chinese and Korean. A character's second byte may look like ASCII, a backslash included. */
const DOUBLE_BYTE = ["shift_jis", "gbk", "big5", "euc-kr", "euc-jp"];
/** Cyrillic (Windows and DOS), Central European, Greek, Turkish, Hebrew, Arabic, Baltic, Thai and old Macs. */
const SINGLE_BYTE = ["cp1251", "cp866", "cp1250", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "tis-620", "mac"];
/** Windows-1252 from byte 0x80 to 0x9f, where it differs from Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const NON_ASCII = /[\u0080-\uffff]/;

const decoders = new Map<string, InstanceType<typeof TextDecoder>>();

/** What `bytes` say in each code page in which they are valid. */
export function legacyReadings(bytes: Uint8Array, codePages = [...DOUBLE_BYTE, ...SINGLE_BYTE]): string[] {
  return [...new Set(codePages.flatMap((codePage) => decode(bytes, codePage) ?? []))];
}

/** What a name from `decodeText`, which knows only UTF-8 and Windows-1252, may really say. Likeliest first. */
export function nameReadings(name: string): string[] {
  if (!NON_ASCII.test(name)) return [name];
  const bytes = toWindows1252(name);
  // Short double-byte names can be valid UTF-8 by chance: GBK's "木头" is UTF-8's "ľͷ".
  const others = bytes ? legacyReadings(bytes) : [];
  if (!/[\u0800-\uffff]/.test(name)) others.push(...legacyReadings(Buffer.from(name), DOUBLE_BYTE));
  // Read as a path, half a character would become a folder, and the rest could match the wrong file.
  const mayHaveTrailByte = /[\u0080-\uffff]\\/.test(name);
  return [...new Set(mayHaveTrailByte ? [...others, name] : [name, ...others])];
}

function decode(bytes: Uint8Array, codePage: string): string | undefined {
  const decoder = decoders.get(codePage) ?? new TextDecoder(codePage);
  decoders.set(codePage, decoder);
  const text = decoder.decode(bytes);
  return text.includes("\ufffd") ? undefined : text;
}

function toWindows1252(text: string): Uint8Array | undefined {
  const codes = Array.from(text, (character) => {
    const special = WINDOWS_1252.indexOf(character);
    return special < 0 ? character.charCodeAt(0) : 0x80 + special;
  });
  return codes.every((code) => code <= 0xff) ? Uint8Array.from(codes) : undefined;
}
