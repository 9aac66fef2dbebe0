import { expect, it } from "vitest";
import { classicMaterial } from "../../server/formats/classic-material.js";
import { FALLBACK_COLOR } from "../../server/scene/materials.js";

const BARE = { positions: new Float32Array(9) };
const MAPPED = { ...BARE, uvs: new Float32Array(6) };
const [BLACK, GREY, WHITE] = [0, 0.6, 1].map((value) => [value, value, value]);
const RED = [0.8, 0.1, 0.1];
const map = { image: {} };
const textures = { color: map };

it.each([
  ["its own colour", { diffuse: GREY }, BARE, GREY],
  ["black", { diffuse: BLACK }, BARE, BLACK],
  ["white for grey under a texture", { diffuse: GREY, textures }, MAPPED, WHITE],
  ["white for black under vertex colours", { diffuse: BLACK }, { ...BARE, colors: new Float32Array(12) }, WHITE],
  ["a tint under a texture", { diffuse: RED, textures }, MAPPED, RED],
  ["the default for black with a lost texture", { diffuse: BLACK, lacksTexture: true }, MAPPED, FALLBACK_COLOR],
  ["the default for black with no uvs", { diffuse: BLACK, textures }, BARE, FALLBACK_COLOR],
  ["values in range", { diffuse: [2, -1, Number.NaN], opacity: Number.NaN }, BARE, [1, 0, 0]],
])("gives %s", (_, classic, mesh, color) => {
  expect(classicMaterial(classic, mesh).color).toEqual([...color.slice(0, 3), 1]);
});

it("matches the highlight's width, between matte and a floor", () => {
  const roughness = (shininess, specular = WHITE) => classicMaterial({ specular, shininess }, BARE).pbr.roughness;
  // α² = 2 / (n + 2), and α is the square of the roughness.
  expect(roughness(30)).toBeCloseTo(0.5, 9);
  expect([roughness(1e6), roughness(0), roughness(30, BLACK)]).toEqual([0.25, 0.9, 0.9]);
});

it("counts a colour map's alpha once, and lets an emissive map show", () => {
  const other = { image: {} };
  expect(classicMaterial({ textures: { color: map, opacity: map } }, MAPPED).textures).toEqual({ color: map });
  expect(classicMaterial({ textures: { color: map, opacity: other } }, MAPPED).textures.opacity).toBe(other);
  expect(classicMaterial({ textures: { emissive: map } }, MAPPED).emissive).toEqual(WHITE);
});
