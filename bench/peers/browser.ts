import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Page } from "playwright-core";
import { MissingPeer, type Thumbnailer, type TimedRender } from "../measure.js";
import { run } from "./compile.js";

const MODULES = new URL("../../node_modules/", import.meta.url);
const SOFTWARE_GL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--disable-quic",
];

type Files = Map<string, Uint8Array>;

async function findChromium(): Promise<string> {
  const { stdout } = await run("which", ["chromium"]).catch(() => {
    throw new MissingPeer(
      "The three.js and Spark peers need `chromium` on PATH. On Debian 12: sudo apt install chromium",
    );
  });
  return stdout.trim();
}

async function servePage(html: string, files: Files): Promise<Server> {
  const find = async (path: string): Promise<[type: string, bytes: Uint8Array]> => {
    const file = files.get(decodeURI(path));
    if (file) return ["application/octet-stream", file];
    if (/^\/(three|@sparkjsdev)\//.test(path)) return ["text/javascript", await readFile(new URL(`.${path}`, MODULES))];
    return ["text/html", await readFile(new URL(html, import.meta.url))];
  };
  const server = createServer(({ url = "/" }, reply) =>
    find(new URL(url, "file:///").pathname).then(
      ([type, bytes]) => reply.setHeader("content-type", type).end(bytes),
      () => reply.writeHead(404).end(),
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** Opens a page of this folder in a headless Chromium, and closes it when `use` is done. */
async function withPage<T>(html: string, query: string, files: Files, use: (page: Page) => Promise<T>): Promise<T> {
  const { chromium } = await import("playwright-core");
  const running = await chromium.launch({ executablePath: await findChromium(), args: [...SOFTWARE_GL, ...OFFLINE] });
  const server = await servePage(html, files);
  try {
    const page = await running.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?${query}`);
    return await use(page);
  } finally {
    await running.close();
    server.close();
  }
}

async function rendererOf(page: Page): Promise<TimedRender> {
  await page.waitForFunction("'renderPng' in window");
  return async () => {
    const { ms, url } = await page.evaluate<{ ms: number; url: string }>("renderPng()");
    return { ms, bytes: Buffer.from(url.split(",")[1], "base64") };
  };
}

/** three.js in a headless Chromium that is already running and already holds the file. */
export const browser: Thumbnailer = (glb, size, use) =>
  withPage("browser.html", `size=${size}`, new Map([["/model.glb", glb]]), async (page) => use(await rendererOf(page)));

/** The same for Spark and a file of Gaussian splats. */
export function withSpark<T>(
  file: { name: string; bytes: Uint8Array },
  size: number,
  view: { position: number[]; target: number[]; up: number[]; fov: number },
  use: (render: TimedRender) => Promise<T>,
): Promise<T> {
  const query = String(new URLSearchParams({ job: JSON.stringify({ fileName: file.name, size, view }) }));
  return withPage("spark.html", query, new Map([["/splats", file.bytes]]), async (page) => use(await rendererOf(page)));
}

/** Parses a file several times, and gives the mean time. */
export type TimedParse = (name: string, repeats: number) => Promise<{ ms: number; triangles: number }>;

/** three.js's loaders, chosen by a file's extension. They run in Chromium, since COLLADA's needs its `DOMParser`. */
export function withLoaders<T>(files: Files, use: (parse: TimedParse) => Promise<T>): Promise<T> {
  const served = new Map([...files].map(([name, bytes]) => [`/files/${name}`, bytes]));
  return withPage("loaders.html", "", served, async (page) => {
    await page.waitForFunction("'parse' in window");
    return use((name, repeats) => page.evaluate(`parse(${JSON.stringify(name)}, ${repeats})`));
  });
}
