import { spawn } from "node:child_process";
import { once } from "node:events";
import { pino } from "pino";
import { Registry } from "prom-client";
import { expect, onTestFinished, vi } from "vitest";
import { startJobs } from "../../server/jobs/index.js";
import { MemoryBudget } from "../../server/pool/memory-budget.js";
import { readSettings } from "../../server/settings/index.js";

export const until = (check, timeout = 20_000) => vi.waitFor(check, { timeout, interval: 20 });

export const TIMING = { parse: 1, prepare: 2, render: 3, encode: 4 };

/** Gives the body back as the picture, and takes its buffer away as the pool does. */
export async function echo({ body, query }) {
  const bytes = structuredClone(body, { transfer: [body.buffer] });
  return { bytes, contentType: "image/png", timing: TIMING, warnings: Object.values(query) };
}

/** Never ends, unless it is stopped. */
export function hang(_, { signal }) {
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
}

/** A store whose renderer is `draw`, for the length of one test. */
export async function openStore(env, draw = echo) {
  const lines = [];
  const render = vi.fn(draw);
  const registry = new Registry();
  const settings = readSettings({ SHADELINE_WORKERS: "1", ...env });
  const log = pino({}, { write: (line) => lines.push(line) });
  const budget = new MemoryBudget(Infinity, 0, { bytes: () => 0, clear() {}, clearWorkers() {} });
  const store = await startJobs({ settings, log, registry, renderer: { render }, pool: { budget } });
  onTestFinished(() => store.close());
  const submit = async (body = "model", query = {}, idempotency = undefined) =>
    (await store.submit({ body: new Uint8Array(Buffer.from(body)), query }, idempotency)).id;
  const reach = (id, state) =>
    until(async () => {
      const status = await store.status(id);
      expect(status?.state).toBe(state);
      return status;
    });
  return { store, render, registry, lines, submit, reach };
}

/** Runs a file of `dist/server` until its output matches `ready`. The caller ends it. */
export async function launch([entry, ...args], ready, env) {
  const options = { env: { SHADELINE_WORKERS: "1", ...env } };
  const child = spawn(process.execPath, [`dist/server/${entry}`, ...args], options);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const exit = once(child, "exit").then(([code]) => code);
  const end = (signal = "SIGKILL") => {
    child.kill(signal);
    return exit;
  };
  await until(() => expect(output).toMatch(ready), 50_000).catch(async (error) => {
    await end();
    throw error;
  });
  return { output, exit, end };
}

/** A worker process, for the length of one test. */
export async function launchWorker(env, command = ["worker.js"]) {
  const worker = await launch(command, /waiting for jobs/, env);
  onTestFinished(() => worker.end());
  return worker;
}

export const refusal = (code, words) => ({ code, detail: expect.stringContaining(words) });
