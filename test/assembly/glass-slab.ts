import type { Material, Pbr } from "../../server/scene/model.js";
import { drawEdited, materialWith } from "./parts.js";

/** The picture is this many pixels, and 4 units, across. */
export const WIDTH = 128;

export const box = (position: number[], scale: number[], rotation = [0, 0, 0]) => ({
  geometry: { type: "box", size: 1 },
  transform: { position, scale, rotation },
});
export const unlit = (object: object, color: number[], opacity = 1) => ({
  ...object,
  material: { type: "unlit", color, opacity },
});
/** Black to the left of x = 0, and white to the right. */
export const EDGE = [
  unlit(box([-10, 0, -15], [20, 20, 1]), [0, 0, 0]),
  unlit(box([10, 0, -15], [20, 20, 1]), [1, 1, 1]),
];
/** One unit thick, and turned about y so that its normal leans to +x. */
export const slab = (degrees: number) => box([0, 0, 0], [12, 12, 1], [0, degrees, 0]);

export const glass = (pbr: Partial<Pbr> = {}, keys: Partial<Material> = {}) =>
  materialWith({ type: "pbr", color: [1, 1, 1, 1], transmission: 1, side: "front", ...keys }, { roughness: 0, ...pbr });

/** Looks down −z, with no light. Objects with no material of their own are made of `material`. */
export function drawGlass(engine: string, objects: object[], material: Material, options = {}) {
  const scene = { engine, width: WIDTH, height: 8, transfer: "linear", lights: [], objects, ...options };
  const camera = { type: "orthographic", height: (4 * scene.height) / scene.width, position: [0, 0, 20] };
  return drawEdited({ camera, ...scene }, (parts) => {
    for (const [index, object] of objects.entries()) if (!("material" in object)) parts[index].material = material;
  });
}

type Drawn = Awaited<ReturnType<typeof drawGlass>>;

export const rowOf = (picture: Drawn, channel = 1) =>
  Array.from({ length: picture.width }, (_, x) => picture.at(x, picture.height >> 1)[channel]);

/** How far right of the centre a step from dark to bright lies, in units, from the area under it. */
export function edgeOf(picture: Drawn, channel = 1): number {
  const row = rowOf(picture, channel);
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
  // Means, since paths are noisy.
  const [dark, bright] = [mean(row.slice(0, WIDTH / 8)), mean(row.slice((-5 * WIDTH) / 16))];
  return 2 - (4 * row.reduce((sum, value) => sum + (value - dark) / (bright - dark), 0)) / row.length;
}

/** By Snell's law, how far a ray moves sideways in the slab. The raster engines take its `length` there as stated. */
export function displacement(degrees: number, ior: number, length?: number): number {
  const incident = (degrees * Math.PI) / 180;
  const refracted = Math.asin(Math.sin(incident) / ior);
  return (length ?? 1 / Math.cos(refracted)) * Math.sin(incident - refracted);
}
