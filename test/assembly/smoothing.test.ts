import { expect, it } from "vitest";
import type { Mesh } from "../reference/scene.js";
import { add, unit } from "../reference/vector.js";
import { expectSamePicture } from "../support/compare.js";
import type { Pixels } from "../support/pixels.js";
import { seeds } from "../support/random.js";
import { describeEngines } from "./engines.js";
import { canvas } from "./shapes.js";

const sheet = (geometry: Mesh, direction: number[]) => ({
  ...canvas(64, 32, [{ geometry, material: { color: [1, 1, 1] } }]),
  lights: [{ type: "directional", direction }],
});

/** Eight strips, 8 pixels wide, that slope by 1 in 4 to either side in turn: within the crease angle. */
const CORRUGATED: Mesh = {
  type: "mesh",
  positions: [0, ...seeds(8)].flatMap((i) => [8 * i, 0, 2 * (i % 2), 8 * i, -32, 2 * (i % 2)]),
  faces: seeds(8).map((i) => [2 * i - 2, 2 * i - 1, 2 * i + 1, 2 * i]),
};
const RIDGES = seeds(7).map((i) => [2 * i, 2 * i + 1]);

/** A roof with one face on the left and two on the right, whose shared corner lies on the left one's edge. */
const T_ROOF: Mesh = {
  type: "mesh",
  positions: [0, 0, 0, 0, -32, 0, 32, -32, 6, 32, 0, 6, 32, -16, 6, 64, -32, 0, 64, -16, 0, 64, 0, 0],
  faces: [
    [0, 1, 2, 3],
    [4, 2, 5, 6],
    [3, 4, 6, 7],
  ],
};

/** Long triangles, each beside a fan whose corners lie along its edge but off the sub-pixel grid. */
function seams(): Mesh {
  const positions = seeds(16).flatMap((row) => {
    const on = (share: number, down: number) => [-8 + 272 * share, 32 - 19.37 * row - 9.13 * share - down, 0];
    const stops = [0, ...seeds(6).map((i) => i / 7 + 0.01 * Math.sin(i * row)), 1];
    const fan = stops.slice(1).flatMap((stop, i) => [on(stops[i], 0), on(stop, 0), on(1, -19.37)]);
    return [...fan, on(0, 0), on(1, -19.37), on(0, -19.37)].flat();
  });
  return { type: "mesh", positions };
}

const jumpAtRidge = (image: Pixels) =>
  Math.max(...seeds(30).map((y) => Math.abs(image.at(31, y)[0] - image.at(32, y)[0])));

describeEngines("smoothing", (draw) => {
  it.each(["gouraud", "phong"])(
    "shades a corrugated sheet away under %s, unless its ridges are sharp",
    async (shading) => {
      const middleRow = async (geometry: Mesh) => {
        const image = await draw(sheet(geometry, [-1, 0, -1]), { shading });
        return seeds(6).map((strip) => image.at(8 * strip + 4, 16)[0]);
      };
      const level = (slope: number) => Math.round((255 * (1 + slope)) / Math.SQRT2 / Math.hypot(1, slope));
      expect(await middleRow(CORRUGATED)).toEqual(seeds(6).map(() => level(0)));
      expect(await middleRow({ ...CORRUGATED, sharpEdges: RIDGES })).toEqual(
        seeds(6).map((i) => level(i % 2 ? 0.25 : -0.25)),
      );
    },
  );

  it("counts a polygon once in a corner's normal, however many triangles it has there", async () => {
    // A level strip meets a sloping one. Each has the diagonal at one end of the fold.
    const positions = [0, 0, 0, 0, -32, 0, 32.5, -32, 0, 32.5, 0, 0, 64.5, -32, -16, 64.5, 0, -16];
    const faces = [
      [0, 1, 2, 3],
      [3, 2, 4, 5],
    ];
    const geometry: Mesh = { type: "mesh", positions, faces };
    const image = await draw(sheet(geometry, [-1, 0, 0]));
    const [x] = unit(add([0, 0, 1], unit([1, 0, 2])));
    expect([0, 16, 31].map((y) => image.at(32, y)[0])).toEqual(new Array(3).fill(Math.round(255 * x)));
  });

  it.each(["gouraud", "phong"])("repairTJunctions removes the jump at a T-vertex under %s", async (shading) => {
    const drawn = (geometry: object) => draw(sheet(geometry as Mesh, [-1, 0, -1]), { shading });
    expect(jumpAtRidge(await drawn(T_ROOF))).toBeGreaterThan(20);
    expect(jumpAtRidge(await drawn({ ...T_ROOF, repairTJunctions: true }))).toBeLessThanOrEqual(3);
  });

  it("repairTJunctions leaves a sound mesh as it is", async () => {
    const drawn = (geometry: object) => draw(sheet(geometry as Mesh, [-1, 0, -1]));
    await expectSamePicture(await drawn({ ...CORRUGATED, repairTJunctions: true }), await drawn(CORRUGATED));
  });

  it("repairTJunctions closes the cracks along T-vertices", async () => {
    const cracks = async (repairTJunctions: boolean) => {
      const objects = [{ geometry: { ...seams(), repairTJunctions } }];
      const image = await draw({ ...canvas(256, 256, objects), samples: 16 });
      return image.count(([, , , alpha]) => alpha < 255);
    };
    // Rays meet vertices that are not snapped, so their cracks are too thin to find.
    if (draw.engine !== "raytrace") expect(await cracks(false)).toBeGreaterThan(0);
    expect(await cracks(true)).toBe(0);
  });
});
