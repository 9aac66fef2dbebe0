/** The kinds of request in a soak run, and the answers that each may get. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { render } from "../../server/render/index.js";
import { MIB } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { WRITERS } from "../scenes/formats.js";
import { knot } from "../scenes/knot.js";
import { type Reply, send } from "../server.js";

export const MAX_UPLOAD_BYTES = 16 * MIB;
const JOB_POLL_MS = 500;
const THUMBNAIL_VIEWS = 90;

export interface Kind {
  name: string;
  /** How many of each hundred requests. */
  share: number;
  /** Gives the outcome, or throws if the answer is wrong. `index` counts the requests. */
  run(address: string, index: number): Promise<string>;
}

const drawn = async (body: Uint8Array, query: string): Promise<Uint8Array> =>
  (await render({ body, query: Object.fromEntries(new URLSearchParams(query)) })).bytes;

/** `expected` is a picture or an error's code. Under load, anything may also be refused or run out of time. */
function checkReply({ status, headers, bytes }: Reply, expected: Uint8Array | string): string {
  if (status === 200 && typeof expected !== "string" && bytes.equals(expected)) return "picture";
  const problem = headers["content-type"] === "application/problem+json" ? JSON.parse(String(bytes)) : {};
  const isBusy = (problem.code === "overloaded" && headers["retry-after"]) || problem.code === "deadline_exceeded";
  if (problem.status === status && (isBusy || problem.code === expected)) return problem.code;
  throw new Error(`${status} ${problem.detail ?? "with other bytes"}`);
}

function upload(name: string, share: number, body: Uint8Array, query: string, expected: Uint8Array | string): Kind {
  return { name, share, run: async (address) => checkReply(await send(`${address}/render?${query}`, body), expected) };
}

async function job(address: string, body: Uint8Array, expected: Uint8Array): Promise<string> {
  const accepted = await send(`${address}/jobs`, body);
  if (accepted.status !== 202) return checkReply(accepted, expected);
  const url = `${address}/jobs/${JSON.parse(String(accepted.bytes)).id}`;
  while (/queued|running/.test(JSON.parse(String((await send(url)).bytes)).state)) await sleep(JOB_POLL_MS);
  const outcome = checkReply(await send(`${url}/image`), expected);
  await send(url, undefined, { method: "DELETE" });
  return outcome;
}

async function leaveEarly(address: string, body: Uint8Array, expected: Uint8Array, index: number): Promise<string> {
  const signal = AbortSignal.timeout((index * 37) % 1500);
  const reply = await send(`${address}/render`, body, { signal }).catch((error) => {
    if (!signal.aborted) throw error;
  });
  return reply ? checkReply(reply, expected) : "left";
}

async function stall(address: string): Promise<string> {
  const options = { headers: { "content-length": MIB }, agent: false };
  return checkReply(await send(`${address}/render`, Buffer.alloc(MIB / 2), options), "invalid_request");
}

/** The right pictures are drawn here, outside the server. `folder` becomes the server's files root. */
export async function traffic(folder: string): Promise<Kind[]> {
  const [small, large, stl] = [await toGlb(knot(6_400)), await toGlb(knot(70_000)), WRITERS.STL(knot(70_000)).bytes];
  const scene = await readFile(new URL("../../examples/scene.json", import.meta.url));
  const [smallPicture, largePicture] = [await drawn(small, ""), await drawn(large, "")];
  const good = async (name: string, share: number, body: Uint8Array, query = ""): Promise<Kind> =>
    upload(name, share, body, query, await drawn(body, query));

  await writeFile(join(folder, "knot.glb"), small);
  const viewAt = (index: number): string => `width=256&camera.azimuth=${4 * (index % THUMBNAIL_VIEWS)}`;
  const thumbnails: Uint8Array[] = [];
  while (thumbnails.length < THUMBNAIL_VIEWS) thumbnails.push(await drawn(small, viewAt(thumbnails.length)));
  const thumbnail = async (address: string, index: number): Promise<string> =>
    checkReply(await send(`${address}/thumbnail?src=knot.glb&${viewAt(index)}`), thumbnails[index % THUMBNAIL_VIEWS]);

  const spheres = { objects: Array(4).fill({ geometry: { type: "sphere", segments: 4096 } }) };
  return [
    await good("small GLB", 20, small),
    await good("large GLB", 15, large),
    await good("STL to WebP", 8, stl, "format=webp"),
    await good("scene", 8, scene),
    await good("ray traced", 2, small, "engine=raytrace&width=256"),
    await good("turntable", 2, small, "turntable.frames=8&width=128&format=gif"),
    { name: "thumbnail", share: 15, run: thumbnail },
    { name: "job", share: 2, run: (address) => job(address, small, smallPicture) },
    upload("cut-off GLB", 5, large.subarray(0, large.length >> 1), "", "unreadable_model"),
    upload("web page", 4, Buffer.from("<!doctype html><p>Sign in"), "", "unknown_format"),
    upload("broken JSON", 4, scene.subarray(0, 99), "", "invalid_request"),
    upload("too many bytes", 2, Buffer.alloc(MAX_UPLOAD_BYTES + 1), "", "limit_exceeded"),
    upload("too many pixels", 4, small, "width=9000", "limit_exceeded"),
    upload("too many triangles", 4, Buffer.from(JSON.stringify(spheres)), "", "limit_exceeded"),
    { name: "caller leaves", share: 4, run: (address, index) => leaveEarly(address, large, largePicture, index) },
    { name: "stalled upload", share: 1, run: stall },
  ];
}
