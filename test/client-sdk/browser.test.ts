import { build } from "esbuild";
import { expect, it } from "vitest";
import { BOX, useService } from "../http/service.js";
import { describeWithChromium } from "../support/chromium.js";
import { PREFIX, useProxy } from "./proxy.js";

describeWithChromium("the client in a page", (browser) => {
  const proxy = useProxy(useService({ SHADELINE_FILES_ROOT: "examples", SHADELINE_SIGNING_KEY: "key" }));

  async function openPage() {
    const entryPoints = ["client-sdk/src/index.ts"];
    const { outputFiles } = await build({ entryPoints, bundle: true, write: false, globalName: "sdk" });
    const page = await browser().newPage();
    proxy.script = [[200, { "content-type": "text/html" }, '<input type="file" multiple>']];
    await page.goto(`${proxy.url}/`);
    await page.addScriptTag({ content: outputFiles[0].text });
    return page;
  }

  it.each([
    [307, "image/png"],
    [301, "/behind/proxy/render, which turned it into a GET"],
  ])("meets a %i with %s", async (status, words) => {
    const page = await openPage();
    proxy.script = Array(2).fill([status, { location: "../render", "cache-control": "no-store" }]);
    const outcome = await page.evaluate(
      ([prefix, scene]) =>
        sdk
          .createClient(`${prefix}/old`)
          .render(scene)
          .then(({ contentType }) => contentType, String),
      [PREFIX, BOX],
    );
    expect(outcome).toContain(words);
  });

  it("draws picked files, runs a job, and signs what an <img> sends", async () => {
    const page = await openPage();
    await page.setInputFiles("input", "examples/part.stl");
    const outcome = await page.evaluate(async (prefix) => {
      // As on a page served over plain HTTP.
      delete Crypto.prototype.randomUUID;
      const client = sdk.createClient(prefix, { signingKey: "key" });
      const widthOf = async ({ bytes }) => (await createImageBitmap(new Blob([bytes]))).width;
      const { files } = document.querySelector("input");
      const { id } = await client.jobs.submit(files[0], { width: 12 });
      const image = new Image();
      image.src = await client.thumbnailUrl("part.stl", { width: 13, material: { texture: `it's "é" 1.png` } });
      await image.decode();
      const error = await client.render(files, { width: 0 }).catch((thrown) => thrown);
      const rendered = await client.render(files, { width: 11 });
      return [await widthOf(rendered), await widthOf(await client.jobs.wait(id)), image.width, error.errors[0].path];
    }, PREFIX);
    expect(outcome).toEqual([11, 12, 13, "width"]);
  });
});
