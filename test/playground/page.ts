import { readFile } from "node:fs/promises";
import { expect, onTestFinished } from "vitest";

const POLL = { interval: 20 };

/** Opens the playground. The test fails on a console error, or on a request that leaves `url`. */
export async function openPlayground(browser, url, options = {}, prepare = undefined) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    // Chromium itself logs each refusal.
    const isRefusal = message.location().url.endsWith("/render") && /status of 4\d\d/.test(message.text());
    if (message.type() === "error" && !isRefusal) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith("blob:")) faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.addInitScript(recordRenders);
  if (prepare) await page.addInitScript(prepare);
  await page.goto(url);

  const sent = () => page.evaluate(() => window.renders.scenes);
  const idle = () => page.locator('#viewport[aria-busy="false"]').waitFor();
  const button = (name) => page.getByRole("button", { name, exact: true });
  /** Does something, waits for the drawing that follows, and gives the scenes that were sent. */
  async function after(action) {
    const before = (await sent()).length;
    await action();
    await expect.poll(async () => (await sent()).length, POLL).toBeGreaterThan(before);
    await idle();
    return (await sent()).slice(before);
  }
  return {
    page,
    sent,
    idle,
    button,
    after,
    text: (selector) => page.locator(selector).textContent(),
    write: (scene) => after(() => page.fill("#scene", JSON.stringify(scene, null, 2))),
    set: (label, choice) => after(() => page.getByLabel(label, { exact: true }).selectOption({ label: choice })),
    choose: (files) =>
      after(async () => {
        const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.locator("#choose").press("Enter")]);
        const buffers = Object.entries(files).map(([name, bytes]) => ({
          name,
          mimeType: "",
          buffer: Buffer.from(bytes),
        }));
        await chooser.setFiles(buffers);
      }),
    async download() {
      const [download] = await Promise.all([page.waitForEvent("download"), button("Download").press("Enter")]);
      return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
    },
    async copy(kind) {
      await button(`Copy as ${kind}`).press("Enter");
      await page.locator("#toast", { hasText: kind }).waitFor();
      return page.evaluate(() => window.renders.clipboard.readText());
    },
  };
}

/** Runs in the page. Chromium does not show a driver the bodies that hold files. */
function recordRenders() {
  const renders = { scenes: [], open: 0, mostOpen: 0, clipboard: navigator.clipboard };
  window.renders = renders;
  const send = window.fetch;
  window.fetch = async (url, init) => {
    if (init?.method !== "POST" || !String(url).includes("/render")) return send(url, init);
    renders.mostOpen = Math.max(renders.mostOpen, ++renders.open);
    try {
      const json = init.body instanceof FormData ? init.body.get("scene") : init.body;
      renders.scenes.push(JSON.parse(await json.text()));
      return await send(url, init);
    } finally {
      renders.open--;
    }
  };
}
