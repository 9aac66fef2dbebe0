import { type Case, compareTimes, elapsed, failed, type Row } from "../measure.js";
import { milliseconds, range, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { type Upload, uploadOf } from "../scenes/real-files.js";
import { type Server, withServer } from "../server.js";

const REQUESTS_A_ROUND = 48;
/** A request must not be slower for being shared. This allows for the noise of the measurement. */
const NO_SLOWER = 0.95;
const LONE_SAMPLES = ["stl-featuretype", "stl-utah-teapot", "gltf-car", "gltf-fox", "gltf-glass-vase-flowers"];

interface Work {
  upload(): Promise<Upload>;
  query?: string;
  /** How many send requests at once. Absent for a lone request. */
  clients?: number;
  rounds: number;
  minSpeed: number;
}

const theKnot = async (): Promise<Upload> => ({ bytes: await toGlb(knot(70_000)) });
const real = (sample: string) => () => uploadOf(sample);

const WORK: Record<string, Work> = {
  "4 clients, the knot": { upload: theKnot, clients: 4, rounds: 5, minSpeed: 1.7 },
  "4 clients, gltf-car": { upload: real("gltf-car"), clients: 4, rounds: 5, minSpeed: 1.7 },
  // A worker is idle for a moment after each answer, so this is where a helper would be in the way.
  "2 clients, stl-featuretype": { upload: real("stl-featuretype"), clients: 2, rounds: 5, minSpeed: 1.7 },
  ...Object.fromEntries(
    LONE_SAMPLES.map((sample) => [`alone, ${sample}`, { upload: real(sample), rounds: 21, minSpeed: NO_SLOWER }]),
  ),
  "alone, gltf-car at 2048²": { upload: real("gltf-car"), query: "width=2048", rounds: 7, minSpeed: NO_SLOWER },
  "alone, a turntable of gltf-car": {
    upload: real("gltf-car"),
    query: "width=256&turntable.frames=24",
    rounds: 5,
    minSpeed: NO_SLOWER,
  },
  "alone, the knot ray-traced at 2048²": {
    upload: theKnot,
    query: "engine=raytrace&width=2048&samples=1",
    rounds: 3,
    minSpeed: 1.6,
  },
};

async function measure(one: Server, two: Server, { upload, query, clients, rounds, minSpeed }: Work): Promise<Row> {
  const { bytes, contentType } = await upload();
  const send = (server: Server) => server.render(bytes, query, contentType);
  const round = async (server: Server): Promise<number> => {
    if (!clients) return (await send(server)).ms;
    const client = async (): Promise<void> => {
      for (let i = 0; i < REQUESTS_A_ROUND / clients; i++) await send(server);
    };
    return elapsed(() => Promise.all(Array.from({ length: clients }, client)));
  };
  const show = (ms: number): string =>
    clients ? `${((1000 * REQUESTS_A_ROUND) / ms).toFixed(1)} a second` : milliseconds(ms);
  const timers = [two, one].map((server) => () => round(server));
  const { oursMs, peerMs, spread } = await compareTimes(timers, Math.ceil(rounds / 3), rounds);
  const [alone, shared] = [await send(one), await send(two)];
  const speed = peerMs / oursMs;
  return {
    cells: {
      "One worker": show(peerMs),
      "Two workers": show(oursMs),
      Speed: times(speed),
      Spread: range(spread),
      Target: `${minSpeed}×`,
    },
    misses: failed({ "bytes differ": alone.bytes.equals(shared.bytes), "too slow": speed >= minSpeed }),
  };
}

/** A server with two workers against a server with one. */
export const workers: Case[] = Object.entries(WORK).map(([name, work]) => ({
  name,
  peer: "one worker",
  run: () => withServer(1, (one) => withServer(2, (two) => measure(one, two, work))),
}));
