import { setTimeout as sleep } from "node:timers/promises";
import { zipSync } from "fflate";
import { type Case, failed, median, type Row } from "../measure.js";
import { residentBytes } from "../memory.js";
import { MIB, mebibytes, milliseconds } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { WRITERS } from "../scenes/formats.js";
import { knot } from "../scenes/knot.js";
import { encoded, pattern, withUvs } from "../scenes/texture.js";
import { type Server, send, withServer } from "../server.js";

const WORKERS = 2;
const IDLE_MS = 30_000;
const MAX_KEPT_BYTES = 256 * MIB;
const SMALL_REQUESTS = 21;

interface Load {
  name: string;
  body(): Uint8Array | Promise<Uint8Array>;
  query?: string;
  route?: "jobs";
  budgetMib: number;
}

async function textured(side: number): Promise<Uint8Array> {
  const image = await encoded(pattern(side), "jpeg");
  return toGlb(withUvs(knot(70_000)), (material, document) => {
    const texture = () => document.createTexture().setImage(image).setMimeType("image/jpeg");
    material.setBaseColorTexture(texture()).setEmissiveTexture(texture()).setEmissiveFactor([0.1, 0.1, 0.1]);
    material.setNormalTexture(texture()).setOcclusionTexture(texture()).setMetallicRoughnessTexture(texture());
  });
}

const small = (): Promise<Uint8Array> => toGlb(knot(70_000));
const zippedObj = (): Uint8Array => zipSync({ "knot.obj": WRITERS.OBJ(knot(2_000_000)).bytes }, { level: 1 });

const LOADS: Load[] = [
  { name: "10,000,000 triangles", body: () => toGlb(knot(10_000_000)), budgetMib: 1024 },
  { name: "jobs of 2,000,000 triangles", body: () => toGlb(knot(2_000_000)), route: "jobs", budgetMib: 768 },
  { name: "a zipped OBJ of 2,000,000 triangles", body: zippedObj, budgetMib: 640 },
  { name: "five 4096² textures", body: () => textured(4096), query: "width=2048", budgetMib: 768 },
  { name: "8192² pixels", body: small, query: "width=8192&samples=1", budgetMib: 512 },
  { name: "4096² pixels, ray traced", body: small, query: "width=4096&samples=1&engine=raytrace", budgetMib: 160 },
];

async function runJob({ address }: Server, body: Uint8Array): Promise<void> {
  const { headers } = await send(`${address}/jobs`, body);
  for (;;) {
    const { state, error } = JSON.parse(String((await send(address + headers.location)).bytes));
    if (state === "done") return;
    if (state !== "queued" && state !== "running") throw new Error(`The job failed: ${JSON.stringify(error)}`);
    await sleep(200);
  }
}

async function smallMs(server: Server, body: Uint8Array): Promise<number> {
  const durations: number[] = [];
  while (durations.length < SMALL_REQUESTS) durations.push((await server.render(body)).ms);
  return median(durations);
}

/** Sends four at once, and then nothing. */
async function measure(load: Load, budgetBytes?: number): Promise<Row> {
  const [body, smallBody] = [await load.body(), await small()];
  const use = async (server: Server): Promise<Row> => {
    const startBytes = await residentBytes(server.pid, "VmRSS");
    const beforeMs = await smallMs(server, smallBody);
    const request = () => (load.route === "jobs" ? runJob(server, body) : server.render(body, load.query));
    await Promise.all(Array.from({ length: 4 }, request));
    const peak = (await residentBytes(server.pid, "VmHWM")) - startBytes;
    await sleep(IDLE_MS);
    const kept = (await residentBytes(server.pid, "VmRSS")) - startBytes;
    const cells = {
      Budget: budgetBytes ? mebibytes(budgetBytes) : "default",
      "Peak, over the start": mebibytes(peak),
      "30 s later": mebibytes(kept),
      "A small request, before and after": `${milliseconds(beforeMs)}, ${milliseconds(await smallMs(server, smallBody))}`,
    };
    const checks = { "over the budget": peak <= (budgetBytes ?? Infinity), "keeps too much": kept <= MAX_KEPT_BYTES };
    return { cells, misses: failed(checks) };
  };
  return withServer(WORKERS, use, { SHADELINE_MEMORY_BYTES: String(budgetBytes ?? "") });
}

/** A server's peak against its budget, and what it still holds once it is idle. */
export const memory: Case[] = LOADS.flatMap((load) => [
  { name: `${load.name}, unbounded`, peer: "a fixed limit", run: () => measure(load) },
  { name: `${load.name}, in a budget`, peer: "a fixed limit", run: () => measure(load, load.budgetMib * MIB) },
]);
