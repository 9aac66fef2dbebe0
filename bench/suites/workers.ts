import { type Case, elapsed, failed, interleave, type Row } from "../measure.js";
import { milliseconds, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { type Server, timed, withServer } from "../server.js";

const CLIENTS = 4;
const REQUESTS_PER_CLIENT = 16;
const LARGE_PICTURE = "engine=raytrace&width=2048&samples=1";

interface Work {
  minSpeed: number;
  query?: string;
  /** Gives the milliseconds of one round. */
  round(server: Server, glb: Uint8Array): Promise<number>;
  show(ms: number): string;
}

const CROWD: Work = {
  minSpeed: 1.7,
  round(server, glb) {
    const client = async (): Promise<void> => {
      for (let i = 0; i < REQUESTS_PER_CLIENT; i++) await server.render(glb);
    };
    return elapsed(() => Promise.all(Array.from({ length: CLIENTS }, client)));
  },
  show: (ms) => `${((1000 * CLIENTS * REQUESTS_PER_CLIENT) / ms).toFixed(1)} a second`,
};

const LONE: Work = {
  minSpeed: 1.6,
  query: LARGE_PICTURE,
  round: (server, glb) => timed(server, glb, LARGE_PICTURE)(),
  show: milliseconds,
};

async function measure(servers: Server[], { minSpeed, query, round, show }: Work): Promise<Row> {
  const glb = await toGlb(knot(70_000));
  const [first, second] = await Promise.all(servers.map((server) => server.render(glb, query)));
  const [oneMs, twoMs] = await interleave(
    servers.map((server) => () => round(server, glb)),
    1,
    3,
  );
  return {
    cells: {
      "One worker": show(oneMs),
      "Two workers": show(twoMs),
      Speed: times(oneMs / twoMs),
      Target: `${minSpeed}×`,
    },
    misses: failed({ "bytes differ": first.bytes.equals(second.bytes), "too slow": oneMs / twoMs >= minSpeed }),
  };
}

/** A server with two workers against a server with one. */
export const workers: Case[] = Object.entries({ "many requests": CROWD, "a lone ray-traced 2048²": LONE }).map(
  ([name, work]) => ({
    name,
    peer: "one worker",
    run: () => withServer(1, (one) => withServer(2, (two) => measure([one, two], work))),
  }),
);
