import { crc32, deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { unshrink } from "../../../server/formats/gcode/heatshrink.js";
import { readGcode } from "../../../server/formats/gcode/index.js";
import { unpackMeat } from "../../../server/formats/gcode/meatpack.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { expectToSurviveDamage } from "../damage.js";
import { outcome, read } from "../support.js";

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const fromBits = (bits) =>
  Buffer.from(
    bits
      .replaceAll(" ", "")
      .match(/.{1,8}/g)
      .map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)),
  );
const literals = (bytes) => fromBits([...bytes].map((byte) => (256 + byte).toString(2)).join(""));

function block(type, compression, content, { encoding = 0, size = content.length } = {}) {
  const data = [(bytes) => bytes, deflateSync, literals, literals][compression](Buffer.from(content));
  return Buffer.concat([u16(type, compression), compression ? u32(size, data.length) : u32(size), u16(encoding), data]);
}

function file(blocks, hasChecksums = true) {
  const body = blocks.flatMap((each) => (hasChecksums ? [each, u32(crc32(each))] : [each]));
  return Buffer.concat([Buffer.from("GCDE"), u32(1), u16(Number(hasChecksums)), ...body]);
}

/** "G1X5E1\n", packed without spaces. */
const PACKED = [0xff, 0xff, 0xfb, 0xff, 0xff, 0xf7, 0x1d, 0x5e, 0x1b, 0xcc];
const BLOCKS = [
  block(2, 1, "filament_colour=#FF0000\n"),
  block(1, 2, "G0 Y2 Z1\n"),
  block(1, 3, PACKED, { encoding: 2 }),
];

test.each([11, 12])("heatshrink copies a run that overlaps itself, with a window of %i bits", (bits) => {
  const packed = fromBits(`1 01100001 1 01100010 0 ${"1".padStart(bits, "0")} 0100`);
  expect(Buffer.from(unshrink(packed, 7, bits)).toString()).toBe("abababa");
});

test("MeatPack puts whole bytes in their place", () => {
  const packed = Uint8Array.from([0xff, 0xff, 0xfb, 0x1f, 77, 0xfb, 83, 0xff, 65, 66, 0x0c, 0xff, 0xff, 0xfa, 59]);
  const text = Buffer.alloc(40);
  expect(text.toString("latin1", 0, unpackMeat(packed, text, 0))).toBe("M1 SAB\n;");
});

test.each([true, false])("joins blocks and reads settings (checksums: %s)", async (hasChecksums) => {
  const [{ mesh, material }] = (await read(file(BLOCKS, hasChecksums))).parts;
  expect(mesh.bounds).toEqual({ min: [0, 2, 1], max: [5, 2, 1] });
  expect(material.color).toEqual([1, 0, 0, 1]);
});

test("refuses damage and oversized blocks", async () => {
  const flipped = file(BLOCKS);
  flipped[30] ^= 1;
  const claiming = (size, count = 1) => outcome(read(file(Array(count).fill(block(1, 3, "G1", { size })))));
  expect(await outcome(read(flipped))).toMatch(/byte 10 fails its checksum/);
  expect(await outcome(read(file(BLOCKS).subarray(0, -3)))).toMatch(/cut off/);
  expect(await claiming(1000)).toMatch(/does not unpack to the 1000 bytes/);
  expect(await claiming(2 ** 31)).toMatch(/^limit_exceeded.*in a block/);
  expect(await claiming(2 ** 26, 17)).toMatch(/^limit_exceeded.*unpacks to/);
});

test("survives damage", () => {
  expectToSurviveDamage(file(BLOCKS, false), (bytes) => readGcode(bytes, DEFAULT_LIMITS));
}, 30_000);
