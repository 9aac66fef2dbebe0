import { expect, it } from "vitest";
import { radians } from "../reference/vector.js";
import { describeEngines } from "./engines.js";
import { polygon, square, unlit } from "./shapes.js";

const HEAD_ON = { type: "directional", direction: [0, 0, -1] };
const WHITE = { color: [1, 1, 1] };
const GLOSS = { color: [0, 0, 0], specular: [1, 1, 1] };

/** A square seen head on. The centre of pixel (16, 16) is the origin. */
const card = (material: object, lights: object[]) => ({
  width: 33,
  samples: 1,
  transfer: "linear",
  camera: { position: [0, 0, 4] },
  lights,
  objects: [{ geometry: square(), material }],
});

const slanted = (degrees: number) => ({
  type: "directional",
  direction: [-Math.sin(radians(degrees)), 0, -Math.cos(radians(degrees))],
});

const expectLevel = (level: number, light: number) => expect(Math.abs(level - 255 * light)).toBeLessThan(1);

describeEngines("shading", (draw) => {
  const centre = async (scene: object, query = {}) => (await draw(scene, query)).at(16, 16)[0];

  it("shows a highlight in the middle of a polygon under phong, and misses it under gouraud", async () => {
    const scene = card({ ...GLOSS, shininess: 64 }, [{ type: "point", position: [0, 0, 2] }]);
    expectLevel(await centre(scene, { shading: "phong" }), 1);
    expectLevel(await centre(scene, { shading: "gouraud" }), 0);
  });

  it.each([0, 30, 75, 120])("follows Lambert's law at %i°", async (degrees) => {
    expectLevel(await centre(card(WHITE, [slanted(degrees)])), Math.max(Math.cos(radians(degrees)), 0));
  });

  it.each([
    [[2, 0, 0], 1 / 2],
    [[0, 1, 0], 1 / 3],
    [[0, 0, 1], 1 / 9],
    [[1, 0.5, 0.25], 1 / 4.75],
  ])("attenuates by %j", async (attenuation, f) => {
    expectLevel(await centre(card(WHITE, [{ type: "point", position: [0, 0, 3], attenuation }])), f);
  });

  it.each([1, 7.5, 32, 200])("gives both highlights at shininess %d", async (shininess) => {
    const lit = (highlight: string) => centre(card({ ...GLOSS, shininess, highlight }, [slanted(16)]));
    expectLevel(await lit("reflect"), Math.cos(radians(16)) ** shininess);
    expectLevel(await lit("halfway"), Math.cos(radians(8)) ** shininess);
  });

  it("takes no highlight from a light behind the surface", async () => {
    expect(await centre(card({ ...GLOSS, shininess: 1, highlight: "halfway" }, [slanted(100)]))).toBe(0);
  });

  it("adds emissive, ambient and diffuse light", async () => {
    const material = { color: [0.3, 0, 0], ambient: [0.4, 0, 0], emissive: [0.1, 0, 0] };
    expectLevel(await centre(card(material, [{ type: "ambient", intensity: 0.5 }, HEAD_ON])), 0.1 + 0.2 + 0.3);
  });

  it.each(["flat", "gouraud", "phong"])("lights a back face with its normal turned round under %s", async (shading) => {
    const behind = { shading, "camera.position": [0, 0, -4] };
    expectLevel(await centre(card(WHITE, [slanted(120)]), behind), 0.5);
    expectLevel(await centre(card(WHITE, [HEAD_ON]), behind), 0);
  });

  it.each(["gouraud", "phong"])("interpolates with perspective correction under %s", async (shading) => {
    // Red runs from 0 at depth 1 to 1 at depth 9, on a floor one unit below the eye.
    const strip = polygon([-1, -1, -1], [1, -1, -1], [1, -1, -9], [-1, -1, -9]);
    const objects = [{ geometry: { ...strip, colors: [0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0] }, material: unlit() }];
    const camera = { position: [0, 0, 0], target: [0, 0, -1], fov: 90 };
    const image = await draw({ ...card({}, []), width: 64, shading, camera, objects });
    for (let y = 36; y < 64; y++) expectLevel(image.at(32, y)[0], (32 / (y + 0.5 - 32) - 1) / 8);
  });
});
