import { type Case, interleave, psnr, type Row } from "../measure.js";
import { decibels, milliseconds, times } from "../report.js";
import { dome } from "../scenes/dome.js";
import { toGlb } from "../scenes/files.js";
import { knot, type Mesh } from "../scenes/knot.js";
import { PLAIN_SCENE } from "../scenes/plain.js";
import { premultiplied, request } from "../shadeline.js";

const SHADINGS = ["gouraud", "flat", "phong", "fast-phong", "normals", "depth", "wireframe"];
const MIN_PSNR = 38;

const SCENES: Record<string, () => Mesh> = { knot: () => knot(6_400), "large triangles": dome };

const ROUNDS: Record<string, [warmUp: number, timed: number]> = { tiled: [3, 15], scanline: [3, 15], raytrace: [1, 3] };

/** Checks of each shading's time over Gouraud's, keyed by the text that the table shows. */
type Targets = Record<string, (cost: Record<string, number>) => boolean>;

function targetsOf(scene: string, engine: string): Targets {
  if (engine === "tiled") return { "phong ≤ 2×": (cost) => cost.phong <= 2 };
  if (engine !== "scanline" || scene !== "large triangles") return {};
  return {
    "fast-phong ≤ 1.5×": (cost) => cost["fast-phong"] <= 1.5,
    "fast-phong < phong": (cost) => cost["fast-phong"] < cost.phong,
  };
}

async function measure(scene: string, engine: string): Promise<Row> {
  const model = await toGlb(SCENES[scene]());
  const draw = (shading: string) => request(model, { ...PLAIN_SCENE, width: 512, shadows: false, engine, shading });
  const frames = SHADINGS.map((shading) => async () => (await draw(shading)).timing.render);
  const [gouraudMs, ...others] = await interleave(frames, ...ROUNDS[engine]);
  const cost = Object.fromEntries(others.map((ms, k) => [SHADINGS[k + 1], ms / gouraudMs]));

  const pixels = async (shading: string) => premultiplied((await draw(shading)).bytes);
  const fastPhongPsnr = psnr(await pixels("fast-phong"), await pixels("phong"));
  const targets: Targets = { ...targetsOf(scene, engine), [`${MIN_PSNR} dB`]: () => fastPhongPsnr >= MIN_PSNR };
  return {
    cells: {
      gouraud: milliseconds(gouraudMs),
      ...Object.fromEntries(Object.entries(cost).map(([shading, ratio]) => [shading, times(ratio)])),
      PSNR: decibels(fastPhongPsnr),
      Target: Object.keys(targets).join(", "),
    },
    misses: Object.entries(targets).flatMap(([wording, holds]) => (holds(cost) ? [] : [`missed ${wording}`])),
  };
}

/** The `render` stage of each shading against that of Gouraud shading, in the same engine. */
export const shading: Case[] = Object.keys(SCENES).flatMap((scene) =>
  Object.keys(ROUNDS).map((engine) => ({
    name: `${scene}, ${engine}`,
    peer: "gouraud",
    run: () => measure(scene, engine),
  })),
);
