import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { MissingPeer, type Thumbnailer } from "../measure.js";
import { run } from "./compile.js";

const PAGE = new URL("browser.html", import.meta.url);
const MODULES = new URL("../../node_modules/", import.meta.url);
const SOFTWARE_GL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--disable-quic",
];

async function findChromium(): Promise<string> {
  const { stdout } = await run("which", ["chromium"]).catch(() => {
    throw new MissingPeer("The three.js peer needs `chromium` on PATH. On Debian 12: sudo apt install chromium");
  });
  return stdout.trim();
}

async function servePage(glb: Uint8Array): Promise<Server> {
  const find = async (path: string): Promise<[type: string, bytes: Uint8Array]> => {
    if (path === "/model.glb") return ["model/gltf-binary", glb];
    if (path.startsWith("/three/")) return ["text/javascript", await readFile(new URL(`.${path}`, MODULES))];
    return ["text/html", await readFile(PAGE)];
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

/** three.js in a headless Chromium that is already running and already holds the file. */
export const browser: Thumbnailer = async (glb, size, use) => {
  const { chromium } = await import("playwright-core");
  const running = await chromium.launch({ executablePath: await findChromium(), args: [...SOFTWARE_GL, ...OFFLINE] });
  const server = await servePage(glb);
  try {
    const page = await running.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?size=${size}`);
    await page.waitForFunction("'renderPng' in window");
    return await use(async () => {
      const { ms, url } = await page.evaluate<{ ms: number; url: string }>("renderPng()");
      return { ms, bytes: Buffer.from(url.split(",")[1], "base64") };
    });
  } finally {
    await running.close();
    server.close();
  }
};
