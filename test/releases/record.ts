/**
 * Records what a release offers and stores, for promises.test.ts. Run it once for each release, on a built checkout:
 *
 *     npx tsx test/releases/record.ts CHECKOUT
 */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { MODELS, PLAIN, readJson, SIGNING_KEY } from "./inputs.js";
import { describeApi, describeExports, describeFlags } from "./interface.js";
import { takeSnapshot } from "./redis-snapshot.js";

const checkout = resolve(process.argv[2]);
const bin = join(checkout, "dist/server/cli/bin.cjs");
const library = await import(join(checkout, "dist/server/index.js"));
const sdk = await import(join(checkout, "client-sdk/dist/esm/index.js"));
const target = join(import.meta.dirname, readJson(join(checkout, "package.json")).version);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "shadeline-record-")));
const REDIS_PORT = process.env.REDIS_PORT ?? "16379";

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const saveJson = (name, value) => write(join(target, name), `${JSON.stringify(value, null, 1)}\n`);

/** Runs a program while `use` runs, which gets the first match of `ready` in its output. */
async function withProgram([program, ...args], env, ready, use) {
  const child = spawn(program, args, { cwd: scratch, env: { ...process.env, ...env } });
  try {
    const found = await new Promise((resolve, reject) => {
      child.stdout.on("data", (text) => ready.test(text) && resolve(ready.exec(text)[0]));
      child.on("exit", () => reject(new Error(`${program} did not start.`)));
    });
    return await use(found);
  } finally {
    if (child.kill()) await once(child, "exit");
  }
}

const withServer = (env, use) =>
  withProgram([process.execPath, bin, "serve", "--port", "0"], env, /http:[/\d.:]+/, use);

async function recordInterface(origin) {
  const manual = readdirSync(join(checkout, "docs")).filter((name) => name.endsWith(".md"));
  const tables = manual.flatMap((name) => readFileSync(join(checkout, "docs", name), "utf8").match(/^\|[^|]+/gm) ?? []);
  const settings = [...new Set(tables.join().match(/\b(SHADELINE_\w+|REDIS_URL|PORT|HOST)\b/g))].sort();
  const [flags, exports] = [describeFlags(bin), describeExports(library, sdk)];
  saveJson("interface.json", { ...(await describeApi(origin)), flags, exports, settings });
}

/** Each scene in the release's folder is written beforehand, to use the keys that the release added. */
async function recordScenes() {
  for (const name of readdirSync(join(target, "scenes")).filter((name) => name.endsWith(".json"))) {
    const path = join(target, "scenes", name);
    write(path.replace(/json$/, "png"), (await library.render(path, { strict: true })).bytes);
  }
}

async function recordUrls(origin) {
  const client = sdk.createClient(origin, { signingKey: SIGNING_KEY });
  const urls = [
    await client.thumbnailUrl("plain.obj", { ...PLAIN, material: { color: "#36c" }, overlay: ["edges"] }),
    await client.thumbnailUrl("old stock/tétra & co.obj", PLAIN, { expires: new Date("2200-01-01") }),
  ];
  for (const [at, url] of urls.entries()) write(join(target, `urls/${at}.png`), await (await fetch(url)).bytes());
  saveJson(
    "urls.json",
    urls.map((url) => url.slice(origin.length)),
  );
}

async function recordJobs() {
  const env = { REDIS_URL: `redis://127.0.0.1:${REDIS_PORT}` };
  const query = `width=${PLAIN.width}&camera.azimuth=${PLAIN.camera.azimuth}&lights=${JSON.stringify(PLAIN.lights)}`;
  const submit = async (origin, body, headers = {}) => {
    const job = await (await fetch(`${origin}/jobs?${query}`, { method: "POST", body, headers })).json();
    await sleep(1000);
    return (await fetch(`${origin}/jobs/${job.id}`)).json();
  };
  const [done, failed] = await withServer(env, async (origin) => {
    const jobs = [await submit(origin, MODELS["plain.obj"]), await submit(origin, "no model")];
    write(join(target, "job.png"), await (await fetch(`${origin}/jobs/${jobs[0].id}/image`)).bytes());
    return jobs;
  });
  const queued = await withServer({ ...env, SHADELINE_JOB_CONCURRENCY: "0" }, (origin) =>
    submit(origin, MODELS["plain.obj"], { "idempotency-key": "first" }),
  );
  const redis = new Redis(env.REDIS_URL);
  saveJson("jobs.json", { query, done, failed, queued, snapshot: await takeSnapshot(redis) });
  redis.disconnect();
}

function recordJournal() {
  execFileSync(process.execPath, [bin, "render", "models", "-o", "pictures", "--width", "16"], { cwd: scratch });
  const journal = readFileSync(join(scratch, "pictures/.shadeline-journal"), "utf8");
  write(join(target, "journal.jsonl"), journal.replaceAll(scratch.slice(1), "FOLDER"));
}

for (const [name, text] of Object.entries(MODELS)) write(join(scratch, "models", name), text);
await withServer({ SHADELINE_FILES_ROOT: join(scratch, "models"), SHADELINE_SIGNING_KEY: SIGNING_KEY }, (origin) =>
  Promise.all([recordInterface(origin), recordUrls(origin)]),
);
await recordScenes();
await withProgram(["redis-server", "--bind", "127.0.0.1", "--port", REDIS_PORT], {}, /Ready to accept/, recordJobs);
recordJournal();
rmSync(scratch, { recursive: true });
