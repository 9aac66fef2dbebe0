import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { BOX, expectProblem, picture } from "./service.js";
import { open } from "./socket.js";

function start(env) {
  const child = spawn(process.execPath, ["dist/server/main.js"], {
    env: { PORT: "0", SHADELINE_WORKERS: "1", ...env },
  });
  onTestFinished(() => child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const port = () => vi.waitUntil(() => /listening on http:\/\/127.0.0.1:(\d+)/.exec(output)?.[1], 30_000);
  return { child, exited: once(child, "close"), port, output: () => output };
}

const caller = (port) => ({
  status: async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).status,
  render: () => fetch(`http://127.0.0.1:${port}/render`, { method: "POST", body: JSON.stringify(BOX) }),
});

test("SIGTERM fails /readyz, refuses new work, finishes what is under way, and exits with 0", async () => {
  const { child, exited, port, output } = start({});
  const { status, render } = caller(await port());
  const scene = JSON.stringify({ ...BOX, width: 1024 });
  const early = await open(await port());
  early.post({ "Content-Length": scene.length, Expect: "100-continue" });
  await early.until("100 Continue");

  child.kill("SIGTERM");
  await expect.poll(() => status("/readyz")).toBe(503);
  expect(await status("/healthz")).toBe(200);
  await expectProblem(render(), 503, "overloaded", "shutting down");
  early.socket.write(scene);
  expect(await early.until("IEND")).toMatch(/200 OK.*connection: close/is);
  expect(await exited).toEqual([0, null]);
  const messages = output()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).msg);
  expect(messages).toContain("Stopping");
});

test("during SHADELINE_DRAIN_MS requests are still served, and a second signal ends the process", async () => {
  const { child, exited, port } = start({ SHADELINE_DRAIN_MS: "600000" });
  const { status, render } = caller(await port());
  child.kill("SIGTERM");
  await expect.poll(() => status("/readyz")).toBe(503);
  await picture(render());
  child.kill("SIGINT");
  expect(await exited).toEqual([1, null]);
});

test("a bad setting stops the server, by name", async () => {
  const { exited, output } = start({ SHADELINE_DEFAULTS: '{"widht": 1}' });
  expect(await exited).toEqual([1, null]);
  expect(output()).toMatch(/SHADELINE_DEFAULTS.*Did you mean "width"/);
});

test.each([
  [{ HOST: "0.0.0.0", SHADELINE_API_KEY: "hunter2" }, [/Did you mean SHADELINE_API_KEYS/, /anyone who can reach/]],
  [{ HOST: "0.0.0.0", SHADELINE_API_KEYS: "hunter2" }, []],
  [{}, []],
])("the warnings at start-up with %j", async (env, expected) => {
  const { child, exited, port, output } = start(env);
  await caller(await port()).status("/healthz");
  child.kill("SIGTERM");
  await exited;
  const warnings = output().match(/.*"level":40.*/g) ?? [];
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(output()).not.toContain("hunter2");
});
