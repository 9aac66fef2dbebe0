import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type IncomingHttpHeaders, type IncomingMessage, type RequestOptions, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../dist/server/main.js", import.meta.url));
const SETTINGS = { HOST: "127.0.0.1", PORT: "0", SHADELINE_CACHE_BYTES: "0", SHADELINE_DEADLINE_MS: "300000" };
const READY_POLL_MS = 20;

export interface Reply {
  status?: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  /** From sending the first byte to receiving the last. */
  ms: number;
  /** The entries of `Server-Timing`. */
  stages: Record<string, number>;
}

export interface Server {
  pid: number;
  address: string;
  /** Throws unless a picture comes back. */
  render(body: Uint8Array, query?: string, contentType?: string): Promise<Reply>;
}

/** Not `fetch`, whose own copies of the body would be timed. */
export async function send(url: string, body?: Uint8Array, options: RequestOptions = {}): Promise<Reply> {
  const start = performance.now();
  const sent = request(url, { method: body ? "POST" : "GET", ...options }).end(body);
  const [response] = (await once(sent, "response")) as [IncomingMessage];
  const bytes = Buffer.concat(await response.toArray());
  const ms = performance.now() - start;
  const entries = [...String(response.headers["server-timing"]).matchAll(/(\w+);dur=([\d.]+)/g)];
  const stages = Object.fromEntries(entries.map(([, stage, duration]) => [stage, Number(duration)]));
  return { status: response.statusCode, headers: response.headers, bytes, ms, stages };
}

function addressOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    child.once("exit", () => reject(new Error("The server did not start. `npm run build` builds it.")));
    child.stdout?.on("data", (text) => {
      const address = /listening on (http:[\w/.:]+)/.exec(text)?.[1];
      if (address) resolve(address);
    });
  });
}

/** Runs the built server in a process of its own, from its first 200 at `/readyz` until `use` is done. */
export function withServer<T>(
  workers: number,
  use: (server: Server) => Promise<T>,
  settings?: Record<string, string>,
): Promise<T> {
  return withServerAt(MAIN, workers, use, settings);
}

/** As `withServer`, for the build whose entry point is `main`. */
export async function withServerAt<T>(
  main: string,
  workers: number,
  use: (server: Server) => Promise<T>,
  settings: Record<string, string> = {},
): Promise<T> {
  const env = { ...SETTINGS, SHADELINE_WORKERS: String(workers), ...settings };
  const child = spawn(process.execPath, [main], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  try {
    const address = await addressOf(child);
    while ((await send(`${address}/readyz`)).status !== 200) await sleep(READY_POLL_MS);
    const render = async (body: Uint8Array, query = "", contentType?: string): Promise<Reply> => {
      const headers = contentType ? { "content-type": contentType } : {};
      const reply = await send(`${address}/render?${query}`, body, { headers });
      if (reply.status !== 200) throw new Error(`The server answered ${reply.status}: ${reply.bytes}`);
      return reply;
    };
    return await use({ pid: Number(child.pid), address, render });
  } finally {
    child.kill("SIGKILL");
    await exited;
  }
}

/** One timed request a call, for `interleave`. */
export function timed(server: Server, body: Uint8Array, query?: string): () => Promise<number> {
  return async () => (await server.render(body, query)).ms;
}
