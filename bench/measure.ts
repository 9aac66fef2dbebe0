/** Some frames by one renderer: the milliseconds each took, and the picture as premultiplied RGBA. */
export interface Run {
  times: number[];
  pixels: Uint8Array;
}

/** Warms up, then times this many frames. */
export type Contender = (frames: number) => Promise<Run>;

/** Turns one GLB into a PNG, and says how long that took. */
export type TimedRender = () => Promise<{ ms: number; bytes: Uint8Array }>;

/** Starts a program that makes thumbnails, and stops it when `use` is done. */
export type Thumbnailer = <T>(glb: Uint8Array, size: number, use: (render: TimedRender) => Promise<T>) => Promise<T>;

export interface Comparison {
  oursMs: number;
  peerMs: number;
  /** The lowest and highest ratio of the peer's time to ours in any one round. */
  spread: [number, number];
}

/** One line of a suite's table, by column. */
export interface Row {
  cells: Record<string, string>;
  /** What fell short of its target. */
  misses: string[];
  /** Another program's time over ours, for the chart. */
  speed?: number;
}

export interface Case {
  name: string;
  /** What Shadeline is compared with. */
  peer: string;
  /** `folder` is for scratch files. Throws `MissingPeer` if the peer is not installed. */
  run(folder: string): Promise<Row>;
}

/** Its message says how to install the peer. */
export class MissingPeer extends Error {}

const ROUNDS = 7;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function elapsed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The names of the checks that do not hold. */
export function failed(checks: Record<string, boolean>): string[] {
  return Object.keys(checks).filter((name) => !checks[name]);
}

/** How many pixels of an RGBA picture are at least half opaque. */
export function covered(pixels: Uint8Array): number {
  return pixels.reduce((count, value, i) => count + Number(i % 4 === 3 && value >= 128), 0);
}

/** Peak signal-to-noise ratio, in dB, over the colour channels of two premultiplied pictures. */
export function psnr(a: Uint8Array, b: Uint8Array): number {
  if (a.length !== b.length) throw new Error("The two pictures differ in size.");
  let squares = 0;
  for (let i = 0; i < a.length; i++) if (i % 4 < 3) squares += (a[i] - b[i]) ** 2;
  return 10 * Math.log10((255 ** 2 * a.length * 0.75) / squares);
}

function spreadOf(ours: number[], peer: number[]): Comparison["spread"] {
  const ratios = peer.map((ms, round) => ms / ours[round]);
  return [Math.min(...ratios), Math.max(...ratios)];
}

/** The two take turns, so that a drift in the machine's speed falls on both. */
export async function compare(
  ours: Contender,
  peer: Contender,
  framesPerRound: number,
): Promise<Comparison & { psnr: number }> {
  const ourRuns: Run[] = [];
  const peerRuns: Run[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    peerRuns.push(await peer(framesPerRound));
    ourRuns.push(await ours(framesPerRound));
  }
  const typical = (runs: Run[]): number => median(runs.flatMap((run) => run.times));
  const byRound = (runs: Run[]): number[] => runs.map((run) => median(run.times));
  return {
    spread: spreadOf(byRound(ourRuns), byRound(peerRuns)),
    oursMs: typical(ourRuns),
    peerMs: typical(peerRuns),
    psnr: psnr(ourRuns[ROUNDS - 1].pixels, peerRuns[ROUNDS - 1].pixels),
  };
}

/** Draws once, and gives the milliseconds that it took. */
type Timer = () => Promise<number>;

/** Each timer runs once a round. Gives each one's times, without the first `warmUp` rounds. */
async function timeRounds(timers: Timer[], warmUp: number, rounds: number): Promise<number[][]> {
  const times = timers.map((): number[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const [k, timer] of timers.entries()) times[k].push(await timer());
  }
  return times.map((own) => own.slice(warmUp));
}

/** The median time of each, when they take turns. */
export async function interleave(timers: Timer[], warmUp: number, rounds: number): Promise<number[]> {
  return (await timeRounds(timers, warmUp, rounds)).map(median);
}

/** As `interleave`, for Shadeline and then a peer. */
export async function compareTimes(timers: Timer[], warmUp: number, rounds: number): Promise<Comparison> {
  const [ours, peer] = await timeRounds(timers, warmUp, rounds);
  return { oursMs: median(ours), peerMs: median(peer), spread: spreadOf(ours, peer) };
}
