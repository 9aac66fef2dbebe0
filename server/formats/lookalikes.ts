/** Names for files that are sent as models but are not read, so that a refusal can say what it was given. */

import { signature, textHead } from "../parsing/bytes.js";
import { type UnreadFormat, unreadFormatByName, unreadFormatOf } from "./unread-formats.js";

type Lookalike = readonly [pattern: RegExp, description: string];

const SIGNATURE_BYTES = 264;

/** Matched against the first bytes in hexadecimal. */
const MAGIC_NUMBERS: Lookalike[] = [
  [/^89504e47/, "a PNG image"],
  [/^ffd8ff/, "a JPEG image"],
  [/^(49492a00|4d4d002a)/, "a TIFF image"],
  [/^424d.{8}00000000/, "a BMP image"],
  [/^ab4b5458/, "a KTX texture"],
  [/^504b0[357]0[468]/, "a zip archive inside two others (unpack it first)"],
  [/^1f8b08/, "data that is gzipped too many times (unpack it first)"],
  [/^28b52ffd/, "Zstandard-compressed data, such as a compressed Blender file (export that as GLB)"],
  [/^377abcaf/, "a 7z archive (unpack it first)"],
  [/^d0cf11e0/, "a compound document, such as a CAD program's own file (export that as STEP)"],
];

/** Matched against the first bytes as characters. */
const SIGNATURES: Lookalike[] = [
  [/^%PDF-/, "a PDF document"],
  [/^GIF8[79]a/, "a GIF image"],
  [/^RIFF.{4}WEBP/s, "a WebP image"],
  [/^.{257}ustar/s, "a tar archive (pack its files as a zip)"],
  [/^Rar!/, "a RAR archive (unpack it first)"],
];

/** The count of atoms, a line of comment, and then an element's symbol or number before each position. */
const MOLECULE =
  /^\d+[ \t]*\r?\n(?![ \t]*([-+.\d]\S*[ \t]+){2}[-+.\d]).*\r?\n[ \t]*([A-Za-z]{1,2}|\d{1,2})([ \t]+[-+]?\d*\.\S*){3}/;

/** Matched against the start of a text file. */
const TEXTS: Lookalike[] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer (run "git lfs pull" to get the file itself)'],
  [/^(?=<).*<(!doctype html|html|head|body)\b/is, "an HTML page (a download may have saved a web page instead)"],
  [/^(?=<).*<svg\b/s, "an SVG image"],
  [/^</, "an XML document"],
  [/^[{[]/, "JSON"],
  [/^\/[/*].*\{\s*"/s, "JSON after a comment (remove it, since glTF allows none)"],
  [MOLECULE, "a molecule in chemistry's XYZ format, which is no point cloud (export it from a viewer as GLB or OBJ)"],
  [/^ncols\s+\d+\s+nrows\s/i, "an Esri grid of heights (export it as XYZ)"],
  [/^[ \t]*newmtl\s/m, "an MTL material library (send it with its OBJ file)"],
];

/** What a download leaves in a file's place. Its name then says nothing. */
const PLACEHOLDER = /^(a Git LFS pointer|an HTML page)/;

/** The file's name counts only where its content names no model format. */
export function describeLookalike(bytes: Uint8Array, name = ""): string | undefined {
  const other = describeOther(bytes);
  const format = PLACEHOLDER.test(other ?? "") ? undefined : (unreadFormatOf(bytes) ?? unreadFormatByName(name));
  return format ? describeUnread(format) : other;
}

function describeUnread({ description, exports }: UnreadFormat): string {
  return `${description}, which is not read (export it as ${exports})`;
}

function describeOther(bytes: Uint8Array): string | undefined {
  const hex = Buffer.from(bytes.subarray(0, SIGNATURE_BYTES)).toString("hex");
  const text = textHead(bytes) ?? "";
  // IGES is laid out in columns, so its leading spaces count.
  return (
    firstMatch(SIGNATURES, signature(bytes, SIGNATURE_BYTES)) ??
    firstMatch(MAGIC_NUMBERS, hex) ??
    firstMatch(TEXTS, text.trimStart()) ??
    firstMatch(TEXTS, text)
  );
}

function firstMatch(table: Lookalike[], subject: string): string | undefined {
  return table.find(([pattern]) => pattern.test(subject))?.[1];
}
