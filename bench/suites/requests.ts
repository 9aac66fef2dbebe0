import { type Case, compareTimes, covered, failed, type Row, type TimedRender } from "../measure.js";
import { browser } from "../peers/browser.js";
import { LIKE_OURS, poppygl } from "../peers/poppygl.js";
import { count, milliseconds, range, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { withServer } from "../server.js";
import { premultiplied } from "../shadeline.js";

/** The server's default. */
const SIZE = 512;
const MIN_COVERAGE = 0.02;

const KNOTS = [
  { triangles: 6_400, rounds: 21 },
  { triangles: 70_000, rounds: 15 },
  { triangles: 1_000_000, rounds: 7 },
];

/** The target for each of `KNOTS` that the peer draws; 0 is none. */
const PEERS = [
  { peer: "three.js in Chromium", start: browser, ratios: [4, 7, 12] },
  { peer: "poppygl", start: poppygl(), ratios: [2, 2, 3] },
  { peer: "poppygl at our framing and samples", start: poppygl(LIKE_OURS), ratios: [0, 0] },
];

const coverageOf = async (render: TimedRender): Promise<number> =>
  covered(await premultiplied((await render()).bytes)) / SIZE ** 2;

async function measure(ours: TimedRender, peer: TimedRender, rounds: number, ratio: number): Promise<Row> {
  const coverage = [await coverageOf(ours), await coverageOf(peer)];
  const frames = [ours, peer].map((render) => async () => (await render()).ms);
  const { oursMs, peerMs, spread } = await compareTimes(frames, rounds >> 1, rounds);
  const speed = peerMs / oursMs;
  const cells = {
    Shadeline: milliseconds(oursMs),
    Peer: milliseconds(peerMs),
    Speed: times(speed),
    Spread: range(spread),
    Coverage: coverage.map((share) => `${Math.round(100 * share)}%`).join(" and "),
    Target: ratio ? `${ratio}×` : "",
  };
  const checks = { "a blank picture": Math.min(...coverage) >= MIN_COVERAGE, "too slow": speed >= ratio };
  return { cells, speed, misses: failed(checks) };
}

/** A whole HTTP request with no options, against other ways from a GLB to a PNG. */
export const requests: Case[] = PEERS.flatMap(({ peer, start, ratios }) =>
  KNOTS.slice(0, ratios.length).map(({ triangles, rounds }, k) => ({
    name: `${peer}, ${count(triangles)} triangles`,
    peer,
    async run() {
      const glb = await toGlb(knot(triangles));
      return start(glb, SIZE, (render) =>
        withServer(1, (server) => measure(() => server.render(glb), render, rounds, ratios[k])),
      );
    },
  })),
);
