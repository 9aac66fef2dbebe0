/** PIZ: 16-bit words are numbered among those that occur, put through a Haar wavelet, and Huffman coded. */
import { type Block, readSamples } from "./block.js";
import { Cursor, damaged } from "./cursor.js";
import { decodeHuffman } from "./huffman.js";

const BITMAP_BYTES = 65536 / 8;

/** Turns a mean and a difference back into two words, in place. */
type Step = (words: Uint16Array, first: number, second: number) => void;

export function decompressPiz(data: Uint8Array, { width, height, channels, bytes, planes }: Block): void {
  const cursor = new Cursor(data);
  const occurring = readBitmap(cursor);
  const words = decodeHuffman(cursor.bytes(cursor.i32()), bytes / 2);
  const step = occurring.length <= 1 << 14 ? signedStep : modularStep;
  let at = 0;
  for (const [index, channel] of channels.entries()) {
    const [plane, wordsPerSample] = [planes[index], channel.bytes / 2];
    const own = words.subarray(at, at + width * height * wordsPerSample);
    at += own.length;
    if (!plane) continue;
    for (let word = 0; word < wordsPerSample; word++)
      undoWavelet(own.subarray(word), width, height, wordsPerSample, step);
    for (let i = 0; i < own.length; i++) own[i] = occurring[own[i]];
    readSamples(new Uint8Array(own.buffer, own.byteOffset, own.byteLength), channel.type, plane);
  }
}

/** The words that occur, in order. Zero always counts. */
function readBitmap(cursor: Cursor): Uint16Array {
  const [firstByte, lastByte] = [cursor.u16(), cursor.u16()];
  if (lastByte >= BITMAP_BYTES) throw damaged();
  const bitmap = cursor.bytes(Math.max(0, lastByte - firstByte + 1));
  const words = new Uint16Array(8 * bitmap.length + 1);
  let count = 1;
  for (let bit = firstByte === 0 ? 1 : 0; bit < 8 * bitmap.length; bit++) {
    if ((bitmap[bit >> 3] >> (bit & 7)) & 1) words[count++] = 8 * firstByte + bit;
  }
  return words.subarray(0, count);
}

/** From the coarsest level down, each 2 × 2 group is undone by columns and then by rows. */
function undoWavelet(words: Uint16Array, width: number, height: number, stride: number, step: Step): void {
  for (let gap = (1 << (31 - Math.clz32(Math.min(width, height)))) >> 1; gap >= 1; gap >>= 1) {
    const [right, down] = [gap * stride, gap * stride * width];
    const [columns, rows] = [Math.floor(width / gap), Math.floor(height / gap)];
    for (let row = 0; row + 1 < rows; row += 2) {
      for (let column = 0, at = row * down; column < columns; column++, at += right) step(words, at, at + down);
    }
    for (let row = 0; row < rows; row++) {
      for (let column = 1, at = row * down; column < columns; column += 2, at += 2 * right) step(words, at, at + right);
    }
  }
}

/** For words of up to 14 bits. */
function signedStep(words: Uint16Array, first: number, second: number): void {
  const difference = (words[second] << 16) >> 16;
  words[first] += (difference + 1) >> 1;
  words[second] = words[first] - difference;
}

function modularStep(words: Uint16Array, first: number, second: number): void {
  const difference = words[second];
  words[second] = words[first] - (difference >> 1);
  words[first] = words[second] + difference - 0x8000;
}
