import { describe, expect, it } from "vitest";
import { withTiles } from "../../../server/files/references.js";
import { listReferences } from "../../../server/formats/index.js";
import { readObj } from "../../../server/formats/obj/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "../damage.js";
import { outcome, read as readAny } from "../support.js";

const VERTICES = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
const read = (text, files) => readObj(Buffer.from(text, "latin1"), DEFAULT_LIMITS, sideFiles(files));

describe("ZBrush files", () => {
  const [RED, GREEN, BLUE, WHITE] = [
    [1, 0, 0, 1],
    [0, 1, 0, 1],
    [0, 0, 1, 1],
    [1, 1, 1, 1],
  ];
  const colors = (text) => atCorners(read(text).parts[0].mesh, "colors");

  it("reads #MRGB as sRGB, over several lines and without the mask", () => {
    const text = `${VERTICES}# The MRGB block\n#MRGB 00ff000080008000\r\n#MRGB FF0000FF\nf 1 2 3\n`;
    expect(colors(text)).toEqual([RED, [0, 0.2159, 0, 1], BLUE]);
    expectToSurviveDamage(text, read);
  });

  it("gives a block to the object before it, beside objects that are coloured otherwise or not at all", () => {
    const text = `v 0 0 1\nv 1 0 1 0 255 0\nv 0 1 1\n${VERTICES}#MRGB ffff0000ffff0000ff0000ff\nv 2 2 2\nf 1 2 3\nf 4 6 7\n`;
    expect(colors(text)).toEqual([WHITE, GREEN, WHITE, RED, BLUE, WHITE]);
  });

  it("takes white for unpainted", () => {
    expect(read(`${VERTICES}#MRGB ${"ff".repeat(12)}\nf 1 2 3\n`).parts[0].mesh.colors).toBeUndefined();
  });

  it.each(["ffff0000".repeat(4), "ffff0000ffff00", "ffff0000 red"])("warns of the colours %s", (digits) => {
    const { parts, warnings } = read(`${VERTICES}#MRGB ${digits}\nf 1 2 3\n`);
    expect([parts[0].mesh.colors, warnings]).toEqual([undefined, [expect.stringContaining("#MRGB")]]);
  });

  it.each(["\0\n", "\n\0\r\n", "\0\n\0\n", "\x1a\r\n"])("recognises a file that ends in %j", async (end) => {
    expect(await outcome(readAny(`${VERTICES}f 1 2 3\n${end}`))).toBe("read");
  });
});

it("does not take the second byte of a Shift JIS character for a continued line", () => {
  // 表 and 能 both end in the byte of a backslash.
  const library = Buffer.from("newmtl \x95\\\nKd 1 0 0\nnewmtl \x94\\\nKd 0 1 0\n", "latin1");
  const text = `o \x95\\\n${VERTICES}usemtl \x94\\\nf 1 2 3\nusemtl \x95\\\nf 1 2 3\n`;
  const { parts, warnings } = read(text, { "a.mtl": library });
  expect([warnings, ...parts.map(({ material }) => material.color)]).toEqual([[], [0, 1, 0, 1], [1, 0, 0, 1]]);
});

describe("tiled textures", () => {
  /** A triangle whose corners are all on the borders of the tile. */
  const triangle = (u, v, size = 1) =>
    `${VERTICES}vt ${u + size} ${v}\nvt ${u + size} ${v + 1}\nvt ${u} ${v + 1}\nf -3/-3 -2/-2 -1/-1\n`;
  const TWO = triangle(0, 0) + triangle(2, 1);
  const files = (name, images) => ({
    "a.mtl": `newmtl a\nmap_Kd ${name}`,
    ...Object.fromEntries(images.map((image) => [image, "x"])),
  });

  it.each([
    ["a.<UDIM>.png", "a.1001.png", "a.1013.png"],
    ["a.<udim>.png", "a.1001.png", "a.1013.png"],
    ["a.%(UDIM)d.png", "a.1001.png", "a.1013.png"],
    ["a_<UVTILE>.png", "a_u1_v1.png", "a_u3_v2.png"],
    ["a<tile>.png", "a_u1_v1.png", "a_u3_v2.png"],
    ["a_u<u>_v<v>.png", "a_u0_v0.png", "a_u2_v1.png"],
    ["a_u<U>_v<V>.png", "a_u1_v1.png", "a_u3_v2.png"],
  ])("finds and lists the tiles of %s", async (name, ...images) => {
    const sent = files(name, images);
    const { parts, warnings } = read(TWO, sent);
    expect([warnings, parts.map(({ material }) => material.textures.color.image.name)]).toEqual([[], images]);
    const { tiles } = await listReferences(Buffer.from(TWO), false);
    const listed = withTiles((await listReferences(Buffer.from(sent["a.mtl"]), true)).named, tiles);
    expect(listed.map(({ readings }) => readings[0])).toEqual(expect.arrayContaining(images));
  });

  it("fits each image to its tile", () => {
    const [{ mesh, material }] = read(triangle(2, 1), files("<UDIM>.png", ["1013.png"])).parts;
    const [, , , , right, down] = material.textures.color.transform;
    expect(atCorners(mesh, "uvs").map(([u, v]) => [u + right, v + down])).toEqual([
      [1, 1],
      [1, 0],
      [0, 0],
    ]);
  });

  it.each([
    [triangle(1, 0), '"1002.png" is missing'],
    [triangle(10, 0), "in no tile"],
    [triangle(-1, 1), "in no tile"],
    [triangle(0, 0, 1.5), "cross from one"],
  ])("warns where a tile cannot be shown (%#)", (text, warning) => {
    const { warnings } = read(text, files("<UDIM>.png", ["1001.png", "1010.png", "1011.png"]));
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });

  it("survives damage", () => {
    expectToSurviveDamage(TWO, (bytes) => read(bytes, files("<UDIM>.png", ["1001.png"])));
  });
});
