// Run beside an installed shadeline. The library and the server must give the picture that the command drew.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { render } from "shadeline";

const address = process.argv[2];
const [model, drawn] = [await readFile("kettle.glb"), await readFile("command.png")];
assert.equal(drawn.readUInt32BE(16), 64, "the PNG's width");
assert.ok(drawn.equals((await render("kettle.glb", { width: 64 })).bytes), "the library's picture");

const served = await fetch(`${address}/render?width=64`, { method: "POST", body: model });
assert.ok(drawn.equals(await served.arrayBuffer().then(Buffer.from)), "the server's picture");

assert.ok((await (await fetch(`${address}/openapi.json`)).json()).paths["/render"]);
for (const path of ["/", "/docs"]) {
  const page = await fetch(address + path);
  const assets = [...(await page.text()).matchAll(/<(?:script|link)[^>]* (?:src|href)="([^"]+)"/g)];
  assert.ok(assets.length > 0, `${path} is a page`);
  for (const [, asset] of assets) assert.equal((await fetch(new URL(asset, page.url))).status, 200, asset);
}
