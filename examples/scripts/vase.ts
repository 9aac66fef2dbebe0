// Writes examples/printing/vase.gcode: a twisted vase in two filaments, with PrusaSlicer's comments. It is for drawing,
// and heats no printer. Run it with `npx tsx examples/scripts/vase.ts`.

import { writeFile } from "node:fs/promises";
import { circle, type Loop, polar } from "./solid.js";

const LAYERS = 100;
const FLOOR_LAYERS = 2;
const [WIDTH, HEIGHT] = [0.8, 0.4];
const BED_CENTRE = 100;
/** Millimetres of 1.75 mm filament for each millimetre of bead. */
const FLOW = (WIDTH * HEIGHT) / (Math.PI * 0.875 ** 2);

function outline(layer: number, inset: number): Loop {
  const share = layer / LAYERS;
  const radius = 13 + 4 * Math.sin(5 * share) - inset;
  return Array.from({ length: 16 }, (_, i) => polar(radius * (i % 2 ? 0.85 : 1), (i * Math.PI) / 8 + 1.2 * share, 0));
}

function extrude(feature: string, loop: Loop): string[] {
  const place = ([x, y]: number[]): string => `X${(BED_CENTRE + x).toFixed(2)} Y${(BED_CENTRE + y).toFixed(2)}`;
  const moves = loop.map(([x, y], i) => {
    const to = loop[(i + 1) % loop.length];
    return `G1 ${place(to)} E${(FLOW * Math.hypot(to[0] - x, to[1] - y)).toFixed(3)}`;
  });
  return [`;TYPE:${feature}`, `G0 ${place(loop[0])}`, ...moves];
}

const lines = ["; Shadeline example: a twisted vase", "G21", "G90", "M83", "T0", `;WIDTH:${WIDTH}`];
for (let layer = 0; layer < LAYERS; layer++) {
  const z = ((layer + 1) * HEIGHT).toFixed(1);
  lines.push(";LAYER_CHANGE", `;Z:${z}`, `;HEIGHT:${HEIGHT}`, `G0 Z${z}`);
  if (layer === 0) lines.push(...extrude("Skirt/Brim", circle(24, 0, 32)));
  if (layer === 70) lines.push("T1");
  lines.push(...extrude("External perimeter", outline(layer, 0)));
  for (let inset = WIDTH; layer < FLOOR_LAYERS && inset < 13; inset += WIDTH) {
    lines.push(...extrude("Solid infill", outline(layer, inset)));
  }
}
lines.push("; filament_colour = #3C8D6E;#F4EFE6", "");
await writeFile(new URL("../printing/vase.gcode", import.meta.url), lines.join("\n"));
