import { type Measurement, withMean } from "../mean.js";
import { type Case, compareTimes, failed, median } from "../measure.js";
import { milliseconds, times } from "../report.js";
import { REAL_FILES, type Upload, uploadOf } from "../scenes/real-files.js";
import { type Reply, type Server, withServer } from "../server.js";

const CACHE_ON = { SHADELINE_MODEL_CACHE_BYTES: "256Mi" };
const [WARM_UP, ROUNDS] = [4, 9];
/** A second picture must at least be no slower. How much faster it is depends on how much of the first was reading. */
const TARGET = 1;

/** Each server gets the same series of requests. Gives their times, and their replies. */
async function takeTurns(servers: Server[], { bytes, contentType }: Upload, queryOf: (round: number) => string) {
  const replies = servers.map((): Reply[] => []);
  const timers = servers.map((server, index) => async () => {
    const reply = await server.render(bytes, queryOf(replies[index].length), contentType);
    replies[index].push(reply);
    return reply.ms;
  });
  return { comparison: await compareTimes(timers, WARM_UP, ROUNDS), replies };
}

async function measure(servers: Server[], upload: Upload): Promise<Measurement> {
  // The colour is part of the cache's key, so each of these is a model that it has not seen.
  const missing = await takeTurns(servers, upload, (round) => `material.color=[1,1,${1 - round / 1000}]`);
  const { comparison, replies } = await takeTurns(servers, upload, (round) => `camera.azimuth=${30 + 7 * round}`);
  const [cached, plain] = replies;
  const reading = (own: Reply[]): string =>
    milliseconds(median(own.slice(WARM_UP).map(({ stages }) => stages.parse + stages.prepare)));
  const cells = {
    "parse + prepare": `${reading(cached)}, from ${reading(plain)}`,
    "A miss": times(missing.comparison.oursMs / missing.comparison.peerMs),
  };
  const areSame = cached.every(({ bytes }, round) => bytes.equals(plain[round].bytes));
  return { ...comparison, cells, misses: failed({ "pictures differ": areSame }) };
}

/** Another angle of a model that the server has drawn, against the same request with no cache. */
export const second: Case[] = withMean("a first picture", REAL_FILES, TARGET, async (sample) => {
  const upload = await uploadOf(sample);
  return withServer(1, (plain) => withServer(1, (cached) => measure([cached, plain], upload), CACHE_ON));
});
