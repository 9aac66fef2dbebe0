import { keyword } from "../../parsing/scanner.js";

const WITH_SPACES = keyword("0123456789. \nGX");
const WITHOUT_SPACES = keyword("0123456789.E\nGX");
const [NEWLINE_CODE, WHOLE_BYTE] = [12, 15];
const SIGNAL = 0xff;
const [PACK, STOP_PACKING, RESET, OMIT_SPACES, KEEP_SPACES] = [0xfb, 0xfa, 0xf9, 0xf7, 0xf6];

/** Writes at most two characters for each packed byte into `text`, from `start`. Returns where they end. */
export function unpackMeat(packed: Uint8Array, text: Uint8Array, start: number): number {
  let end = start;
  let isPacking = false;
  let characters = WITH_SPACES;
  for (let at = 0; at < packed.length; ) {
    const byte = packed[at++];
    if (byte === SIGNAL && packed[at] === SIGNAL) {
      const command = packed[at + 1];
      at += 2;
      if (command === PACK) isPacking = true;
      else if (command === STOP_PACKING || command === RESET) isPacking = false;
      else if (command === OMIT_SPACES) characters = WITHOUT_SPACES;
      else if (command === KEEP_SPACES) characters = WITH_SPACES;
    } else if (isPacking) {
      const [low, high] = [byte & 15, byte >> 4];
      text[end++] = low === WHOLE_BYTE ? packed[at++] : characters[low];
      if (low !== NEWLINE_CODE) text[end++] = high === WHOLE_BYTE ? packed[at++] : characters[high];
    } else text[end++] = byte;
  }
  return end;
}
