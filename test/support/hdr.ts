type Rgb = number[];

function rgbe(color: Rgb): number[] {
  const brightest = Math.max(...color);
  if (brightest === 0) return [0, 0, 0, 0];
  const exponent = Math.floor(Math.log2(brightest)) + 1;
  return [...color.map((c) => Math.floor(c * 2 ** (8 - exponent))), exponent + 128];
}

function runs(values: number[]): number[] {
  const coded: number[] = [];
  for (let at = 0; at < values.length; ) {
    let count = 1;
    while (count < 127 && values[at + count] === values[at]) count++;
    const literal = values.slice(at, at + 3);
    coded.push(...(count > 1 ? [128 + count, values[at]] : [literal.length, ...literal]));
    at += count > 1 ? count : literal.length;
  }
  return coded;
}

function runLengthCoded(pixels: number[][]): number[] {
  const channels = [0, 1, 2, 3].flatMap((channel) => runs(pixels.map((pixel) => pixel[channel])));
  return [2, 2, pixels.length >> 8, pixels.length & 255, ...channels];
}

export const HDR_HEADER = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n";

export function hdrBytes(text: string, data: number[] = []): Uint8Array {
  return new Uint8Array(Buffer.concat([Buffer.from(text), Buffer.from(data)]));
}

/** A Radiance file of these scanlines, which are rows from the top unless `size` says otherwise. */
export function hdrFile(
  lines: Rgb[][],
  { isFlat = false, header = HDR_HEADER, size = `-Y ${lines.length} +X ${lines[0].length}\n` } = {},
): Uint8Array {
  const coded = lines.map((line) => line.map(rgbe));
  const isShort = lines[0].length < 8;
  return hdrBytes(header + size, isFlat || isShort ? coded.flat(2) : coded.flatMap(runLengthCoded));
}

export function grid(width: number, height: number, color: (x: number, y: number) => Rgb): Rgb[][] {
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => color(x, y)));
}
