import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import sharp from "sharp";
import { expect, it, onTestFinished } from "vitest";
import { EXAMPLES, fileName } from "../../server/playground/examples.js";
import { THREE_PLATES } from "../formats/3mf/projects.js";
import { picture, stl, useService } from "../http/service.js";
import { describeWithChromium } from "../support/chromium.js";
import { zipOf } from "../support/zip.js";
import { openPlayground } from "./page.js";

const run = promisify(execFile);
const KEY = "a-secret-key";
const MARKUP = "<img src=x onerror=alert(1)>";
const BOX = { width: 64, height: 32, samples: 16, objects: [{ geometry: { type: "box" } }] };
const OBJ = "mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const MTL = "newmtl red\nKd 1 0 0\n";

async function folderWith(files) {
  const folder = await mkdtemp(join(tmpdir(), "shadeline-playground-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [name, bytes] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), bytes);
  }
  return folder;
}

async function runCurl(command, files = {}, env = {}) {
  const cwd = await folderWith(files);
  await run("sh", ["-c", command], { cwd, env: { PATH: process.env.PATH, ...env } });
  return readFile(join(cwd, "render.png"));
}

async function runTypeScript(contents, files) {
  const cwd = await folderWith(files);
  const alias = { "@shadeline/client": resolve("client-sdk/src/index.ts") };
  const stdin = { contents, loader: "ts", resolveDir: cwd };
  await build({ stdin, alias, bundle: true, platform: "node", format: "esm", outfile: join(cwd, "main.mjs") });
  await run(process.execPath, ["main.mjs"], { cwd });
  return readFile(join(cwd, "render.png"));
}

describeWithChromium("the playground", (browser) => {
  const service = useService();
  const keyed = useService({ SHADELINE_API_KEYS: KEY });
  async function open(options = {}, prepare = undefined) {
    const play = await openPlayground(browser(), `http://127.0.0.1:${service.port()}/`, options, prepare);
    await play.idle();
    return play;
  }
  const expectShown = async (play, scene) =>
    expect((await play.download()).bytes.equals(await picture(service.post(scene)))).toBe(true);

  it("opens with a picture and its timings, and draws every example", async () => {
    const { page, text, set, after, button } = await open();
    expect(await page.locator("#viewport img").evaluate((image) => image.naturalWidth)).toBe(960);
    expect(await text("#timings")).toMatch(/^parse[\d.]+ m?sprepare[\d.]+ m?srender[\d.]+ m?sencode[\d.]+ m?s$/);
    expect(await text("#status")).toMatch(/^Drawn in/);
    expect(await page.getByRole("link", { name: "API docs" }).getAttribute("href")).toBe("docs");
    await set("Width", "128 px");
    for (const example of EXAMPLES) {
      await after(() => button(example.label).click());
      expect([await text("#name"), await text("#failure"), await text("#warnings")]).toEqual([
        fileName(example),
        "",
        "",
      ]);
    }
  });

  it("offers the plates of a project, until another file is opened", async () => {
    const play = await open();
    const menu = play.page.getByLabel("Plate", { exact: true });
    await play.set("Width", "128 px");
    expect(await menu.count()).toBe(0);
    await play.choose({ "project.3mf": THREE_PLATES });
    await menu.waitFor();
    expect(await menu.locator("option").allTextContents()).toEqual(["Default", "1", "2: Lid & <b>", "3", "All"]);
    const first = await play.download();
    expect(await play.set("Plate", "3")).toMatchObject([{ plate: 3 }]);
    expect((await play.download()).bytes.equals(first.bytes)).toBe(false);
    await play.set("Plate", "1");
    expect(await play.text("#failure")).toContain("Plate 1 is empty");
    expect((await play.choose({ "part.stl": stl() }))[0].plate).toBeUndefined();
    expect(await menu.count()).toBe(0);
  });

  it("sends only the controls that were changed", async () => {
    const play = await open();
    await play.choose({ "box.json": Buffer.from(`\ufeff${JSON.stringify(BOX)}`, "utf16le") });
    expect((await play.sent()).at(-1)).toEqual(BOX);
    const changes = [
      ["Width", "128 px", { width: 128, height: 64 }],
      ["Engine", "Scanline", { engine: "scanline" }],
      ["Shading", "Gouraud", { shading: "gouraud" }],
      ["Overlay", "Edges", { overlay: ["edges"] }],
      ["Environment", "Outdoor", { environment: "outdoor" }],
      ["Tone mapping", "ACES", { toneMapping: "aces" }],
      ["Occlusion", "Off", { ambientOcclusion: false }],
      ["Ground shadow", "Off", { groundShadow: false }],
      ["Shadows", "On", { shadows: true }],
      ["Background", "White", { background: "white" }],
      ["Samples", "1", { samples: 1 }],
      ["Format", "WebP", { format: "webp" }],
    ];
    const expected = { ...BOX };
    for (const [label, choice, options] of changes) {
      expect(await play.set(label, choice)).toEqual([Object.assign(expected, options)]);
    }
    await play.after(() => play.page.getByLabel("Exposure").press("End"));
    await expectShown(play, { ...expected, exposure: 4 });
    expect((await play.download()).name).toBe("box.webp");
    expect(await play.after(() => play.button("Reset options").click())).toEqual([BOX]);
  });

  it("orbits in drafts, one request at a time, and ends on a full frame of the last view", async () => {
    const play = await open();
    const { page } = play;
    const scene = { ...BOX, width: 800, height: 400, samples: 4 };
    await play.choose({ "box.json": JSON.stringify(scene) });
    await page.mouse.move(700, 300);
    await page.mouse.down();
    const drafts = await play.after(() => page.mouse.move(600, 350, { steps: 25 }));
    for (const draft of drafts) expect(draft).toMatchObject({ width: 400, height: 200, samples: 1 });
    await play.after(() => page.mouse.up());
    await expectShown(play, { ...scene, camera: { azimuth: 70, elevation: 40 } });
    expect(await page.evaluate(() => window.renders.mostOpen)).toBe(1);
    expect(await play.after(() => play.button("Reset view").click())).toEqual([scene]);

    await play.write({ ...BOX, camera: { position: [1, 0, 5], target: [1, 0, 0] } });
    for (let i = 0; i < 9; i++) await page.locator("#viewport").press("ArrowLeft");
    await play.idle();
    await expectShown(play, { ...BOX, camera: { position: [6, 0, 0], target: [1, 0, 0] } });
  });

  it("gives up an endless render for a newer one", async () => {
    const play = await open();
    await play.page.fill("#scene", '{ "width": 8192, "samples": 64, "engine": "raytrace" }');
    await play.page.locator('#viewport[aria-busy="true"]').waitFor();
    await play.write(BOX);
    await expectShown(play, BOX);
  });

  it("compares methods, and downloads the chosen one", async () => {
    const play = await open();
    await play.choose({ "box.json": JSON.stringify(BOX) });
    const captions = () => play.page.locator("figcaption").allTextContents();
    const timed = (...labels) => labels.map((label) => expect.stringMatching(`^${label}[\\d.]+ m?s$`));
    const shadings = await play.after(() => play.page.getByLabel("Single").press("ArrowRight"));
    expect(shadings.map(({ shading }) => shading)).toEqual(["flat", "gouraud", "phong", "fast-phong"]);
    expect(await captions()).toEqual(timed("Flat", "Gouraud", "Phong", "Fast Phong"));
    await play.after(() => play.page.getByLabel("Compare engines").check());
    expect(await captions()).toEqual(timed("Tiled", "Scanline", "Ray tracer"));
    await play.page.locator("figcaption button").last().click();
    await expectShown(play, { ...BOX, engine: "raytrace" });
  });

  it("shows errors at their place, over the last good picture", async () => {
    const { page, write, text } = await open();
    const selected = () =>
      page.locator("#scene").evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd));
    const good = await page.locator("#viewport img").getAttribute("src");
    const spheres = [...Array(20).fill(1), -1].map((radius) => ({ geometry: { type: "sphere", radius } }));
    await write({ [MARKUP]: 1, objects: spheres });
    expect(await page.locator("#errors code").allTextContents()).toEqual([MARKUP, "objects[20].geometry.radius"]);
    expect(await page.locator(".marked").allTextContents()).toEqual([`  "${MARKUP}": 1,`, '        "radius": -1']);
    await page.locator("#errors button").first().press("Enter");
    await page.locator("#errors button").last().press("Enter");
    expect(await selected()).toBe('"radius": -1');
    const [line, editor] = [
      await page.locator(".marked").last().boundingBox(),
      await page.locator(".editor").boundingBox(),
    ];
    expect(line.y).toBeGreaterThan(editor.y);
    expect(line.y).toBeLessThan(editor.y + editor.height);
    expect(await page.locator("#viewport img").getAttribute("src")).toBe(good);
    expect(await page.getByText("Out of date").isVisible()).toBe(true);

    await page.fill("#scene", '{\n  "width": 64\n  "height": 64\n}');
    await expect.poll(() => text("#errors")).toBe("Line 3Expected a comma before this.");
    expect(await text(".marked")).toBe('  "height": 64');
    await write(BOX);
    expect(await page.locator(".marked, #errors li, .stale").count()).toBe(0);
  });

  it("takes side files, zips and folders, and shows names and warnings as text", async () => {
    const play = await open();
    const { page, text } = play;
    await play.set("Width", "128 px");
    await play.choose({ "red.mtl": MTL, "a.obj": OBJ });
    const { bytes } = await play.download();
    const [red, green] = (await sharp(bytes).stats()).channels;
    expect(red.mean).toBeGreaterThan(2 * green.mean);

    const folder = await folderWith({
      "a.zip": zipOf({ "a.obj": OBJ, "red.mtl": MTL }),
      "b/b.obj": OBJ,
      "b/red.mtl": MTL,
    });
    const devTools = await page.context().newCDPSession(page);
    for (const [dropped, name] of Object.entries({ "a.zip": "a.zip", b: "b/b.obj" })) {
      const data = { items: [], files: [join(folder, dropped)], dragOperationsMask: 1 };
      await play.after(async () => {
        for (const type of ["dragEnter", "dragOver", "drop"]) {
          await devTools.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data });
        }
      });
      expect(await text("#name")).toBe(name);
      expect((await play.download()).bytes).toEqual(bytes);
    }

    await play.choose({ [`${MARKUP}.stl`]: stl() });
    expect(await text("#name")).toBe(`${MARKUP}.stl`);
    await play.choose({ "a.obj": OBJ.replace("red.mtl", "<b>.mtl") });
    expect(await text("#warnings")).toContain("<b>.mtl");
    await play.choose({ [`${MARKUP}.stl`]: "not a model" });
    expect(await text("#failure")).toContain(MARKUP);
    expect(await page.locator('img[src="x"], b').count()).toBe(0);
  });

  it("copies requests that give the same bytes", async () => {
    const play = await open();
    await play.set("Width", "128 px");
    await play.set("Background", "Paper");
    const files = { [`-it's "a"; b,c $HOME \`x\` \\ é\n${MARKUP}.obj`]: OBJ, "red.mtl": MTL, "-": "notes" };
    await play.choose(files);
    await play.after(() => play.page.locator("#viewport").press("ArrowDown"));
    const { bytes } = await play.download();
    expect(await runCurl(await play.copy("curl"), files)).toEqual(bytes);
    expect(await runTypeScript(await play.copy("TypeScript"), files)).toEqual(bytes);

    await play.after(() => play.button("Still life").click());
    expect(await runCurl(await play.copy("curl"))).toEqual((await play.download()).bytes);
  });

  it("asks for a key behind a path prefix, and copies without the key or navigator.clipboard", async () => {
    const proxy = createServer((from, to) => {
      const { method, headers, url } = from;
      const onward = { host: "127.0.0.1", port: keyed.port(), path: url.slice("/prefix".length), method, headers };
      from.pipe(
        request(onward, (answer) => answer.pipe(to.writeHead(answer.statusCode, answer.headers))).on("error", () =>
          to.destroy(),
        ),
      );
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    onTestFinished(() => void proxy.close());
    const url = `http://127.0.0.1:${proxy.address().port}/prefix/`;
    const play = await openPlayground(browser(), url, {}, () => delete Navigator.prototype.clipboard);
    const field = play.page.getByLabel("API key");
    await field.fill("wrong");
    await field.press("Enter");
    await play.page.getByText("did not accept").waitFor();
    await field.fill(KEY);
    await field.press("Enter");
    await play.idle();
    await play.choose({ "box.json": JSON.stringify(BOX) });
    const command = await play.copy("curl");
    expect(command + (await play.copy("TypeScript"))).not.toContain(KEY);
    expect(await runCurl(command, {}, { SHADELINE_API_KEY: KEY })).toEqual((await play.download()).bytes);
  });

  it("fits a phone and orbits by touch", async () => {
    const play = await open({ viewport: { width: 360, height: 740 }, hasTouch: true });
    const { page } = play;
    await play.choose({ [`${"long".repeat(40)}.json`]: JSON.stringify(BOX) });
    await page.evaluate(() => window.scrollTo(0, 0));
    const devTools = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => devTools.send("Input.dispatchTouchEvent", { type, touchPoints });
    await play.after(async () => {
      await touch("touchStart", { x: 200, y: 300 });
      await touch("touchMove", { x: 150, y: 275 });
      await touch("touchEnd");
    });
    await expect
      .poll(async () => (await play.sent()).at(-1))
      .toEqual({ ...BOX, camera: { azimuth: 50, elevation: 10 } });
    await play.after(() => page.getByLabel("Compare shadings").check());
    await play.write({ ["key".repeat(40)]: 1 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it("reaches every control by Tab, each with a name and a focus ring", async () => {
    const { page } = await open();
    const stops = page.locator(
      ':is(a, button, select, textarea, input:not([type="radio"]), input:checked, [tabindex]):visible',
    );
    for (const stop of await stops.all()) {
      await page.keyboard.press("Tab");
      const seen = await stop.evaluate((node) => ({
        html: node.outerHTML,
        isFocused: node === document.activeElement,
        isNamed: Boolean((node.labels?.[0]?.textContent ?? node.ariaLabel ?? node.textContent).trim()),
        ring: getComputedStyle(node.closest(".editor") ?? node).outlineStyle,
      }));
      expect(seen, seen.html).toMatchObject({ isFocused: true, isNamed: true, ring: "solid" });
    }
    expect(await stops.count()).toBeGreaterThan(25);
  });
});
