import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Case, interleave, median, type Row } from "../measure.js";
import { milliseconds, times } from "../report.js";
import { REAL_FILES, uploadOf } from "../scenes/real-files.js";
import { type Reply, send, withServer } from "../server.js";

const STAGES = ["parse", "prepare", "render", "encode"];
const [WARM_UP, ROUNDS] = [4, 7];

/** The time to send these bytes to a server that reads them once and does nothing else. */
async function readingMs(bytes: Uint8Array): Promise<number> {
  const server = createServer((request, reply) => request.resume().on("end", () => reply.end()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [ms] = await interleave([async () => (await send(url, bytes)).ms], WARM_UP, ROUNDS);
  server.close();
  return ms;
}

async function measure(sample: string): Promise<Row> {
  const { bytes, contentType } = await uploadOf(sample);
  const large: Reply[] = [];
  const small: Reply[] = [];
  await withServer(1, async (server) => {
    while (large.length < WARM_UP + ROUNDS) {
      large.push(await server.render(bytes, "", contentType));
      small.push(await server.render(bytes, "width=256", contentType));
    }
  });
  const typical = (replies: Reply[], stage?: string): number =>
    median(replies.slice(WARM_UP).map(({ ms, stages }) => (stage ? stages[stage] : ms)));
  const floor = (await readingMs(bytes)) + typical(large, "encode");
  const cells = {
    ...Object.fromEntries(STAGES.map((stage) => [stage, typical(large, stage).toFixed(1)])),
    "512²": milliseconds(typical(large)),
    "256²": milliseconds(typical(small)),
    Floor: milliseconds(floor),
    "Over floor": times(typical(large) / floor),
  };
  return { cells, misses: [] };
}

/** Where a request's time goes, what a smaller picture saves, and how far it is from reading and encoding alone. */
export const stages: Case[] = REAL_FILES.map((name) => ({ name, peer: "the floor", run: () => measure(name) }));
