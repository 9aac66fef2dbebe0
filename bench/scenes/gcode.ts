const [WIDTH, HEIGHT] = [0.45, 0.2];
const FILAMENT_A_MM = (HEIGHT * (WIDTH - HEIGHT * (1 - Math.PI / 4))) / ((Math.PI / 4) * 1.75 ** 2);
const SKIN_LAYERS = 4;
const [INFILL_SPACING, MOVE_LENGTH] = [2.5, 1];

/**
 * G-code with no comments for a fluted cylinder, as tall as it takes to make this many moves: two walls, solid skins,
 * and wavy infill. More moves make it larger each way. An open one has no top layers.
 */
export function flutedCylinder(moves: number, isOpen = false): Uint8Array {
  const radius = Math.cbrt(moves / 14);
  const layers: Buffer[] = [Buffer.from("G21\nG90\nM83\n")];
  let count = 0;
  const addLayer = (isSolid: boolean): void => {
    const layer = layers.length;
    const lines = [`G0 Z${(layer * HEIGHT).toFixed(2)}`];
    const addPath = (path: number[][]): void => {
      for (const [at, [x, y]] of path.entries()) {
        const place = `X${(125 + x).toFixed(3)} Y${(125 + y).toFixed(3)}`;
        const length = at && Math.hypot(x - path[at - 1][0], y - path[at - 1][1]);
        lines.push(at ? `G1 ${place} E${(length * FILAMENT_A_MM).toFixed(5)}` : `G0 ${place}`);
      }
    };
    for (const inset of [0, 0.41]) addPath(wall(radius - inset, layer));
    for (const line of fill(radius - 0.8, layer, isSolid)) addPath(line);
    count += lines.length;
    layers.push(Buffer.from(`${lines.join("\n")}\n`));
  };
  while (count < moves) addLayer(layers.length <= SKIN_LAYERS);
  for (let layer = 0; layer < SKIN_LAYERS && !isOpen; layer++) addLayer(true);
  return Buffer.concat(layers);
}

function wall(radius: number, layer: number): number[][] {
  const steps = Math.ceil((2 * Math.PI * radius) / MOVE_LENGTH);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = (2 * Math.PI * step) / steps;
    const reach = radius + 0.15 * Math.sin(24 * angle + layer / 20);
    return [reach * Math.cos(angle), reach * Math.sin(angle)];
  });
}

function* fill(radius: number, layer: number, isSolid: boolean): Generator<number[][]> {
  for (let across = 0.2 - radius; across < radius; across += isSolid ? 0.41 : INFILL_SPACING) {
    const half = Math.sqrt(radius ** 2 - across ** 2);
    const steps = isSolid ? 1 : Math.ceil((2 * half) / MOVE_LENGTH);
    yield Array.from({ length: steps + 1 }, (_, step) => {
      const along = half * ((2 * step) / steps - 1);
      const wave = step % steps === 0 ? 0 : 0.6 * (half / radius) * Math.sin(along + layer / 5);
      return layer % 2 ? [along, across + wave] : [across + wave, along];
    });
  }
}
