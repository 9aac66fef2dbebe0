/** Where each frame of a request goes in the one image that is encoded. */
import { sheetGrid } from "../scene/schema/frames.js";
import type { Scene } from "../scene/schema.js";

export interface Layout {
  /** Of one frame. */
  width: number;
  height: number;
  /** Of the whole image. A turntable's frames are stacked from the top down. */
  imageWidth: number;
  imageHeight: number;
  corners: [left: number, top: number][];
}

export function layOut({ width: imageWidth, height: sheetHeight, views, turntable }: Scene): Layout {
  if (!views) {
    const corners = Array.from({ length: turntable?.frames ?? 1 }, (_, i): [number, number] => [0, i * sheetHeight]);
    return { width: imageWidth, height: sheetHeight, imageWidth, imageHeight: corners.length * sheetHeight, corners };
  }
  const { columns, rows } = sheetGrid(views.length);
  const [width, height] = [Math.floor(imageWidth / columns), Math.floor(sheetHeight / rows)];
  const corners = views.map((_, i): [number, number] => [(i % columns) * width, Math.floor(i / columns) * height]);
  return { width, height, imageWidth, imageHeight: sheetHeight, corners };
}

export function paste(image: Uint8Array, frame: Uint8Array, layout: Layout, index: number): void {
  const [left, top] = layout.corners[index];
  const rowBytes = 4 * layout.width;
  for (let row = 0; row < layout.height; row++) {
    image.set(frame.subarray(row * rowBytes, (row + 1) * rowBytes), 4 * ((top + row) * layout.imageWidth + left));
  }
}

/** Fills what no frame covers: a sheet's unused cells, and what is left over at its right and bottom. */
export function fillGaps(
  image: Uint8Array,
  { width, height, imageWidth, imageHeight, corners }: Layout,
  pixel: number,
): void {
  const pixels = new Uint32Array(image.buffer, image.byteOffset, imageWidth * imageHeight);
  const coveredWidths = new Map(corners.map(([left, top]) => [top, left + width]));
  for (let y = 0; y < imageHeight; y++) {
    pixels.fill(pixel, y * imageWidth + (coveredWidths.get(y - (y % height)) ?? 0), (y + 1) * imageWidth);
  }
}
