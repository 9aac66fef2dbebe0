import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { scattered, toLas, toSpz } from "../../examples/scripts/capture-files.js";
import type { Vec3 } from "../../server/scene/model.js";
import { type Measurement, withMean } from "../mean.js";
import { type Case, compareTimes, covered, failed, psnr, type Row, type TimedRender } from "../measure.js";
import { residentBytes } from "../memory.js";
import { withSpark } from "../peers/browser.js";
import { count, decibels, MIB, mebibytes, milliseconds, range, times } from "../report.js";
import { readSample, SAMPLES } from "../scenes/real-files.js";
import { type Server, send, timed, withServer } from "../server.js";
import { premultiplied } from "../shadeline.js";

/** The default. */
const SIZE = 512;
const MIN_PSNR = 35;
const MIN_COVERAGE = 0.02;
const MAX_GROWTH = 12;
const [SPLATS, POINTS] = [3_000_000, 50_000_000];

/** From the folder of samples. */
const CAPTURES = "../samples-3";
/** Spark reads no glTF. */
const SPLAT_SAMPLES = ["playbot-ply", "playbot-spz4", "massa-splat", "guitar-compressed", "narcissus-sog"];

const isDrawn = (pixels: Uint8Array): boolean => covered(pixels) >= MIN_COVERAGE * SIZE ** 2;

async function againstSpark(ours: TimedRender, spark: TimedRender): Promise<Measurement> {
  const [our, their] = [await premultiplied((await ours()).bytes), await premultiplied((await spark()).bytes)];
  const likeness = psnr(our, their);
  const timers = [ours, spark].map((render) => async () => (await render()).ms);
  return {
    ...(await compareTimes(timers, 2, 5)),
    cells: { PSNR: decibels(likeness) },
    misses: failed({ "a blank picture": isDrawn(our) && isDrawn(their), "pictures differ": likeness >= MIN_PSNR }),
  };
}

/** A whole HTTP request against Spark, from the camera of the sample's reference picture. */
export const splats: Case[] = withMean("Spark in Chromium", SPLAT_SAMPLES, 10, async (sample) => {
  const [file] = await readSample(join(CAPTURES, `splat-${sample}`));
  const expected = JSON.parse(await readFile(join(SAMPLES, CAPTURES, "expected.json"), "utf8"));
  const { camera } = expected[`splat-${sample}`].options;
  // With y up, the camera is in the file's own axes.
  const query = String(new URLSearchParams({ upAxis: "y", camera: JSON.stringify(camera) }));
  return withSpark(file, SIZE, camera, (spark) =>
    withServer(1, (server) => againstSpark(() => server.render(file.bytes, query), spark)),
  );
});

/** A ball whose splats are smaller as there are more, as a capture's are, and in no spatial order. */
function ball(number: number): Uint8Array {
  const size = 4 / Math.sqrt(number);
  const harmonics = Array.from({ length: 61 }, (_, i) => Array.from({ length: 45 }, (_, k) => Math.sin(i * k) / 16));
  const splatAt = (index: number) => {
    const [u, v] = scattered(index);
    const radius = 2 * Math.sqrt(v * (1 - v));
    const centre: Vec3 = [radius * Math.cos(2 * Math.PI * u), 2 * v - 1, radius * Math.sin(2 * Math.PI * u)];
    const [scales, color]: Vec3[] = [
      [size, size / 2, size / 8],
      [u, v, 0.5],
    ];
    return { centre, normal: centre, scales, color, opacity: 0.6, sh: harmonics[index % harmonics.length] };
  };
  return toSpz(number, splatAt, 3, 1);
}

/** A square kilometre of hills, in no spatial order. */
function hills(number: number): Uint8Array {
  return toLas(number, (index) => {
    const [u, v] = scattered(index);
    return { position: [1000 * u, 1000 * v, 60 * Math.sin(9 * u) * Math.cos(7 * v)], intensity: v };
  });
}

interface Load {
  things: "splats" | "points";
  number: number;
  make(number: number): Uint8Array;
  settings?: Record<string, string>;
}

/** The first request for a file, after a warm-up on a small one. */
async function firstRequest(server: Server, { things, make }: Load, number: number) {
  const file = make(number);
  await server.render(make(10_000));
  const idleBytes = await residentBytes(server.pid, "VmRSS");
  const { bytes } = await server.render(file);
  const peakBytes = (await residentBytes(server.pid, "VmHWM")) - idleBytes;
  const facts = JSON.parse(String((await send(`${server.address}/inspect`, file)).bytes));
  return { file, peakBytes, isWhole: facts[things] === number && isDrawn(await premultiplied(bytes)) };
}

function measureGrowth(load: Load): Promise<Row> {
  const measure = async (largeServer: Server, smallServer: Server): Promise<Row> => {
    const small = await firstRequest(smallServer, load, load.number / 10);
    const large = await firstRequest(largeServer, load, load.number);
    const timers = [timed(smallServer, small.file), timed(largeServer, large.file)];
    const { oursMs: smallMs, peerMs: largeMs, spread } = await compareTimes(timers, 0, 3);
    const memoryGrowth = large.peakBytes / small.peakBytes;
    return {
      cells: {
        File: mebibytes(large.file.length),
        Time: `${milliseconds(largeMs)} / ${milliseconds(smallMs)} = ${times(largeMs / smallMs)}`,
        Spread: range(spread),
        Memory: `${mebibytes(large.peakBytes)} / ${mebibytes(small.peakBytes)} = ${times(memoryGrowth)}`,
        Target: `≤ ${MAX_GROWTH}×`,
      },
      misses: failed({
        "miscounted or blank": small.isWhole && large.isWhole,
        "time grows too fast": largeMs <= MAX_GROWTH * smallMs,
        "memory grows too fast": memoryGrowth <= MAX_GROWTH,
      }),
    };
  };
  return withServer(1, (large) => withServer(1, (small) => measure(large, small), load.settings), load.settings);
}

const LOADS: Load[] = [
  { things: "splats", number: SPLATS, make: ball },
  // Uncompressed, these points are over the default limit on an upload.
  { things: "points", number: POINTS, make: hills, settings: { SHADELINE_MAX_UPLOAD_BYTES: String(1024 * MIB) } },
];

/** A whole request's time and memory for a capture, over those for a tenth of it. */
export const captures: Case[] = LOADS.map((load) => ({
  name: `${count(load.number)} ${load.things === "splats" ? "Gaussians, SPZ" : "points, LAS"}`,
  peer: "a smaller file",
  run: () => measureGrowth(load),
}));
