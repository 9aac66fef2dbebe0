/** What the files here show, from 0 to 1: a flat patch, a sharp edge, and ripples. */
export function pattern(x, y, channel) {
  if (x < 9 && y < 9) return 0.2;
  const ripple = Math.sin(0.21 * x * (channel + 1) + 0.13 * y + 0.002 * x * y);
  return Math.round(65535 * (x > 2 * y ? 0.55 + 0.4 * ripple : 0.06 + 0.05 * ripple)) / 65535;
}

export const [WIDTH, HEIGHT, GAIN] = [27, 37, 8];
