/** GIF has one bit of alpha. Cut off at a half, glass would vanish and a soft shadow would be a blot. */

/** Thresholds from the 4 × 4 Bayer matrix. */
const BAYER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5].map((rank) => 16 * rank + 8);
const HALF = 128;
/** A step in alpha this large between neighbours is an outline, which is cut off at a half and not dithered. */
const OUTLINE_STEP = 48;

/** Makes every alpha 0 or 255, in place, with an ordered dither that stands still from frame to frame. */
export function ditherAlpha(pixels: Uint8Array, width: number, frameHeight: number): void {
  const alphas = new Uint8Array(width * frameHeight);
  for (let start = 0; start < pixels.length; start += 4 * alphas.length) {
    for (let i = 0; i < alphas.length; i++) alphas[i] = pixels[start + 4 * i + 3];
    for (let i = 0; i < alphas.length; i++) {
      if (alphas[i] === 0 || alphas[i] === 255) continue;
      const threshold = isOutline(alphas, i, width) ? HALF : BAYER[4 * (Math.floor(i / width) % 4) + ((i % width) % 4)];
      pixels[start + 4 * i + 3] = alphas[i] >= threshold ? 255 : 0;
    }
  }
}

function isOutline(alphas: Uint8Array, i: number, width: number): boolean {
  const differs = (other: number): boolean => Math.abs((alphas[other] ?? alphas[i]) - alphas[i]) > OUTLINE_STEP;
  return differs(i - 1) || differs(i + 1) || differs(i - width) || differs(i + width);
}
