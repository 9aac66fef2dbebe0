import { type Case, compareTimes, covered, failed, type Row } from "../measure.js";
import { embree } from "../peers/embree.js";
import { count, milliseconds, range, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { PLAIN_SCENE } from "../scenes/plain.js";
import { premultiplied, request } from "../shadeline.js";

const SIZE = 512;
const MIN_SPEED = 1.2;
/** A ray that grazes the outline may go either way. */
const MAX_STRAY_HITS = 10;

async function measure(folder: string): Promise<Row> {
  const mesh = knot(70_000);
  const peer = await embree(folder, mesh, SIZE);
  const body = await toGlb(mesh);
  const draw = () => request(body, { ...PLAIN_SCENE, width: SIZE, engine: "raytrace", shadows: true, samples: 1 });
  const ourHits = covered(await premultiplied((await draw()).bytes));
  const { hits } = await peer();

  const ourFrame = () => draw().then(({ timing }) => timing.prepare + timing.render);
  const { oursMs, peerMs, spread } = await compareTimes([ourFrame, async () => (await peer()).ms], 2, 7);
  const speed = peerMs / oursMs;
  const cells = {
    Shadeline: milliseconds(oursMs),
    Embree: milliseconds(peerMs),
    Speed: times(speed),
    Spread: range(spread),
    Hits: `${count(ourHits)} and ${count(hits)}`,
    Target: `${MIN_SPEED}×`,
  };
  const checks = { "hits differ": Math.abs(ourHits - hits) <= MAX_STRAY_HITS, "too slow": speed >= MIN_SPEED };
  return { cells, speed, misses: failed(checks) };
}

/** `prepare` and `render` against Embree's build and trace. */
export const rays: Case[] = [{ name: `70,000 triangles, ${SIZE}²`, peer: "Embree", run: measure }];
