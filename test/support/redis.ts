import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, it } from "vitest";

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

export const PASSWORD = "not/for@logs";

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

export class RedisServer {
  port = 0;
  client;
  private child;
  private folder;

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
    };
    const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
    this.child = spawn("redis-server", args, { stdio: ["ignore", "pipe", "inherit"] });
    await new Promise((resolve, reject) => {
      let output = "";
      this.child.stdout.on("data", (text) => {
        output += text;
        if (output.includes("Ready to accept")) resolve(undefined);
      });
      this.child.on("exit", () => reject(new Error(output)));
    });
    this.client = new Redis(this.url);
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
