import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, it, onTestFinished } from "vitest";

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

export const PASSWORD = "not/for@logs";
export const SENTINEL_PASSWORD = "another/secret";

/** A suite with a redis-server of its own. Without one installed it is skipped, or fails under CI=true. */
export function describeWithRedis(name: string, suite: (redis: RedisServer) => void): void {
  describe(name, () => {
    if (!hasRedis) {
      return it("needs Redis", ({ skip }) => {
        const reason = "Install redis-server.";
        if (process.env.CI === "true") throw new Error(reason);
        skip(reason);
      });
    }
    const redis = new RedisServer();
    beforeAll(() => redis.start());
    afterAll(() => redis.remove());
    suite(redis);
  });
}

/** One more server, for the length of a test. */
export async function startRedis(settings = {}, sentinelLines?) {
  const redis = new RedisServer(settings, sentinelLines);
  await redis.start();
  onTestFinished(() => redis.remove());
  return redis;
}

/** A lone sentinel that knows `primary` as "jobs". */
export function startSentinel(primary, settings = {}) {
  return startRedis({ requirepass: SENTINEL_PASSWORD, ...settings }, [
    `monitor jobs 127.0.0.1 ${primary.port} 1`,
    `auth-pass jobs ${PASSWORD}`,
    "down-after-milliseconds jobs 2000",
    "failover-timeout jobs 3000",
  ]);
}

export class RedisServer {
  port = 0;
  client;
  folder;
  private child;

  constructor(
    private readonly settings = {},
    private readonly sentinelLines?: string[],
  ) {}

  get url() {
    return `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${this.port}`;
  }

  /** After `stop`, it comes back on the same port with the same data. */
  async start() {
    this.port ||= await freePort();
    this.folder ??= mkdtempSync(join(tmpdir(), "shadeline-redis-"));
    const settings = {
      bind: "127.0.0.1",
      port: this.port,
      dir: this.folder,
      requirepass: PASSWORD,
      save: "3600 1",
      // The least that Redis allows.
      "proto-max-bulk-len": "1mb",
      "client-query-buffer-limit": "1mb",
      masterauth: PASSWORD,
      "repl-diskless-sync-delay": 0,
      ...this.settings,
    };
    const lines = Object.entries(settings).map(([name, value]) => `${name} ${value}`);
    const file = join(this.folder, "redis.conf");
    writeFileSync(file, [...lines, ...(this.sentinelLines ?? []).map((line) => `sentinel ${line}`)].join("\n"));
    const args = this.sentinelLines ? [file, "--sentinel"] : [file];
    this.child = spawn("redis-server", args, { stdio: ["ignore", "pipe", "inherit"] });
    await new Promise((resolve, reject) => {
      let output = "";
      this.child.stdout.on("data", (text) => {
        output += text;
        if (/Ready to accept|\+monitor/.test(output)) resolve(undefined);
      });
      this.child.on("exit", () => reject(new Error(output)));
    });
    this.client = new Redis({ host: "127.0.0.1", port: this.port, password: settings.requirepass });
  }

  async stop() {
    this.client.disconnect();
    if (this.child.exitCode !== null || this.child.signalCode) return;
    this.thaw();
    this.child.kill();
    await once(this.child, "exit");
  }

  freeze() {
    this.child.kill("SIGSTOP");
  }

  thaw() {
    this.child.kill("SIGCONT");
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
