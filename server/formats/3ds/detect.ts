import { dataView } from "../../parsing/bytes.js";

/** The main chunk, and that of a project file. */
const ROOTS = [0x4d4d, 0xc23d];
const [VERSION, EDITOR, KEYFRAMER] = [0x0002, 0x3d3d, 0xb000];

/** "MM" also starts a TIFF image or a text, so the first chunk inside must fit too. */
export function is3ds(bytes: Uint8Array): boolean {
  const view = dataView(bytes);
  if (bytes.length < 12 || !ROOTS.includes(view.getUint16(0, true))) return false;
  const [first, length] = [view.getUint16(6, true), view.getUint32(8, true)];
  if (first === VERSION) return length === 10;
  return (first === EDITOR || first === KEYFRAMER) && length <= bytes.length;
}
