import sharp from "sharp";
import { expect, test } from "vitest";
import { decodeImage } from "../../../server/images/index.js";
import { linearToSrgb } from "../../../server/scene/srgb.js";
import { colorCounts, mesh, model, object, read } from "./fixtures.js";

/** Two texels: opaque green, then half-clear blue. */
const PNG = await sharp(Buffer.from([0, 255, 0, 255, 0, 0, 255, 128]), { raw: { width: 2, height: 1, channels: 4 } })
  .png()
  .toBuffer();
const coordinates = (id, ...us) =>
  `<m:texture2dgroup id="${id}" texid="4">${us.map((u) => `<m:tex2coord u="${u}" v="0.5"/>`).join("")}</m:texture2dgroup>`;
const RESOURCES =
  '<basematerials id="2"><base displaycolor="#FF0000"/><base displaycolor="#FF000033"/></basematerials>' +
  '<m:colorgroup id="3"><m:color color="#000000"/><m:color color="#FFFFFF"/></m:colorgroup>' +
  `<m:texture2d id="4" path="/a.png" filter="nearest" tilestyleu="none"/>${coordinates(5, 0.25, 0.75, 3)}${coordinates(6, 0.75)}`;
const layered = (attributes, ...multis) =>
  `<m:multiproperties id="7" ${attributes}>${multis.map((each) => `<m:multi pindices="${each}"/>`).join("")}</m:multiproperties>`;
const draw = (resources, triangle, own = "") =>
  read(model(RESOURCES + resources + object(1, mesh(triangle), own)), { "a.png": PNG });

/** The texel at each of the triangle's corners. */
async function texels({ parts: [{ mesh, material }] }) {
  const { image, transform: [a, , , d, e, f] = [1, 0, 0, 1, 0, 0] } = material.textures.color;
  const { width, height, pixels } = await decodeImage(image, 4096);
  return [...mesh.indices].map((index) => {
    const x = Math.min(Math.floor(width * (a * mesh.uvs[2 * index] + e)), width - 1);
    const at = 4 * (width * Math.floor(height * (d * mesh.uvs[2 * index + 1] + f)) + x);
    return `${pixels.subarray(at, at + 3)}`;
  });
}

test("mixes a texture over a material in linear light, and leaves it bare beyond an image that does not tile", async () => {
  const result = await draw(layered('pids="2 5"', "0 0", "0 1", "0 2"), 'pid="7" p1="0" p2="1" p3="2"');
  expect(await texels(result)).toEqual(["0,255,0", "187,0,188", "255,0,0"]);
});

test("shows the object's colour beyond a lone image that does not tile", async () => {
  const result = await draw("", 'pid="5" p1="0" p2="1" p3="2"', 'pid="2" pindex="0"');
  expect(await texels(result)).toEqual(["0,255,0", "0,0,255", "255,0,0"]);
});

test("blends textures that have different coordinates", async () => {
  const result = await draw(layered('pids="5 6"', "0 0"), 'pid="7" p1="0"');
  expect(await texels(result)).toEqual(Array(3).fill("0,187,188"));
});

test("does not multiply a material, which the specification skips", async () => {
  expect(colorCounts(await draw(layered('pids="2 3" blendmethods="multiply"', "0 1"), 'pid="7" p1="0"'))).toEqual([
    "1,1,1,1 x1",
  ]);
});

test("mixes the alphas of a composite", async () => {
  const composite =
    '<m:compositematerials id="7" matid="2" matindices="0 1"><m:composite values="1 1"/></m:compositematerials>';
  expect(colorCounts(await draw(composite, 'pid="7" p1="0"'))).toEqual(["1,0,0,0.6 x1"]);
});

test("draws a gradient within two levels of one in sRGB", async () => {
  const { positions, colors, indices } = (await draw("", 'pid="3" p1="0" p2="1" p3="0"')).parts[0].mesh;
  for (let at = 0; at < indices.length; at++) {
    const [from, to] = [indices[at], indices[at % 3 === 2 ? at - 2 : at + 1]];
    const drawn = linearToSrgb((colors[4 * from] + colors[4 * to]) / 2);
    expect(255 * Math.abs(drawn - (positions[3 * from] + positions[3 * to]) / 3)).toBeLessThan(2);
  }
});

test.each([
  ['pid="3" p1="1" p2="0"', "1,1,1,1 x1"],
  ['pid="3" p1="1" p3="0"', "1,1,1,1 x1"],
  ['pid="3" p2="1" p3="1"', "1,0,0,1 x1"],
  ['p1="1"', "1,0,0,0.2 x1"],
])("fills in what %s leaves out", async (attributes, expected) => {
  expect(colorCounts(await draw("", attributes, 'pid="2" pindex="0"'))).toEqual([expected]);
});
