/** One point of a `pbr` plane, to compare with a material's equation. */
import { expect } from "vitest";
import { drawEdited, imageOf, materialWith } from "./parts.js";

export const N = [0, 1, 0];
export const COLOR = [0.5, 0.3, 0.1];
export const BLACK = [0, 0, 0];
export const WHITE = [1, 1, 1];
/** With these, the base reflects nothing, so only the layer shows. */
export const NO_BASE = { specularFactor: 0 };
export const PATHS = { engine: "pathtrace", samples: 1024, denoise: false };
export const toLinear = (byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4;

/**
 * The light that leaves a plane toward V, under one light from L, or under uniform light if there is no L. `mesh` gives
 * keys to lay over the plane's mesh, and `options` are laid over the scene.
 */
export async function shade({ L, V, color = BLACK, pbr, texels = {}, intensity = 1, mesh, others = [], ...options }) {
  const textures = {};
  for (const [slot, texel] of Object.entries(texels)) textures[slot] = { image: await imageOf(2, () => texel) };
  const scene = {
    width: 8,
    transfer: "linear",
    camera: { type: "orthographic", height: 0.1, position: V.map((x) => 5 * x) },
    lights: [L ? { type: "directional", direction: L.map((x) => -x), intensity } : { type: "ambient", intensity }],
    objects: [{ geometry: { type: "plane", size: 4 }, material: { type: "pbr" } }, ...others],
    ...options,
  };
  const drawn = await drawEdited(scene, ([part]) => {
    part.material = materialWith({ type: "pbr", color: [...color, 1], alphaMode: "opaque", textures }, pbr);
    if (mesh) part.mesh = { ...part.mesh, ...mesh(part.mesh) };
  });
  return drawn.at(4, 4);
}

/** The integral of a colour over the directions above the plane, by the midpoint rule in N·L and the azimuth. */
export function overHemisphere(colorAt, steps = 100) {
  const sum = [0, 0, 0];
  for (let i = 0; i < steps * steps; i++) {
    const [y, azimuth] = [(Math.floor(i / steps) + 0.5) / steps, (2 * Math.PI * ((i % steps) + 0.5)) / steps];
    const radius = Math.sqrt(1 - y * y);
    const color = colorAt([radius * Math.cos(azimuth), y, radius * Math.sin(azimuth)]);
    for (let channel = 0; channel < 3; channel++) sum[channel] += (2 * Math.PI * color[channel]) / steps ** 2;
  }
  return sum;
}

export function expectLevels(pixel, light, levels = 1) {
  for (const [channel, value] of light.entries()) {
    expect(Math.abs(pixel[channel] - 255 * value), `${pixel} for ${light.map((x) => 255 * x)}`).toBeLessThan(levels);
  }
}
