import { type Case, interleave } from "../measure.js";
import { milliseconds, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { PLAIN_SCENE } from "../scenes/plain.js";
import { request } from "../shadeline.js";

const MAX_TIMES_PLAIN = 3;

/** What the default look costs beyond plain Phong shading. */
export const look: Case[] = [
  {
    name: "70,000 triangles, 512²",
    peer: "the plain scene",
    async run() {
      const body = await toGlb(knot(70_000));
      const frame = (options: Record<string, unknown>) => async (): Promise<number> =>
        (await request(body, options)).timing.render;
      const [plain, studio] = await interleave([frame(PLAIN_SCENE), frame({})], 5, 30);
      const cells = {
        Plain: milliseconds(plain),
        "Default look": milliseconds(studio),
        Cost: times(studio / plain),
        Target: `≤ ${MAX_TIMES_PLAIN}×`,
      };
      return { cells, misses: studio / plain > MAX_TIMES_PLAIN ? ["too slow"] : [] };
    },
  },
];
