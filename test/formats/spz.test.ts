import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readSpz } from "../../server/formats/spz/index.js";
import { unpackFrame } from "../../server/formats/spz/zstd.js";
import { Budget } from "../../server/parsing/budget.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { Random } from "../support/random.js";
import { expectToSurviveDamage, sideFiles } from "./damage.js";
import { expectSplats, randomSplats } from "./quantised-splats.js";
import { outcome, read } from "./support.js";

const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
const byte = (value) => Math.min(255, Math.round(value));

function packRotation(rotation, version) {
  const largest = version < 3 ? 3 : rotation.findIndex((v) => Math.abs(v) === Math.max(...rotation.map(Math.abs)));
  const rest = rotation.map((value) => value * Math.sign(rotation[largest])).filter((_, k) => k !== largest);
  if (version < 3) return rest.map((value) => byte(127.5 * (value + 1)));
  const field = (value) => (value < 0 ? 512 : 0) + Math.round(511 * Math.SQRT2 * Math.abs(value));
  return [...words(rest.reduce((bits, value) => 1024 * bits + field(value), largest))];
}

function arraysOf(splats, version) {
  return [
    ({ centre }) => centre.flatMap((value) => [...words(Math.round(4096 * value)).subarray(0, 3)]),
    ({ opacity }) => byte(255 * opacity),
    ({ dc }) => dc.map((value) => byte(255 * (0.15 * value + 0.5))),
    ({ logScales }) => logScales.map((value) => byte(16 * (value + 10))),
    ({ rotation }) => packRotation(rotation, version),
    ({ sh }) => sh.map((value) => byte(128 * value + 128)),
  ]
    .map((pack) => Buffer.from(splats.flatMap(pack)))
    .filter((array) => array.length > 0);
}

/** A Zstandard frame of one raw block. */
const rawFrame = (content) =>
  Buffer.concat([
    Buffer.from("28b52ffda0", "hex"),
    words(content.length),
    words(8 * content.length + 1).subarray(0, 3),
    content,
  ]);

/** Not gzipped. `frames` replace the first streams. */
function spz(splats, { version, degree = 0, flags = 0, extensions = Buffer.alloc(0), frames = [] }) {
  const arrays = arraysOf(splats, version);
  const fields = Buffer.of(degree, 12, flags | (extensions.length ? 2 : 0), version < 4 ? 0 : arrays.length);
  const header = [Buffer.from("NGSP"), words(version, splats.length), fields];
  if (version < 4) return Buffer.concat([...header, ...arrays, extensions]);
  const streams = arrays.map((array, k) => frames[k] ?? rawFrame(array));
  const table = arrays.map((array, k) => words(streams[k].length, 0, array.length, 0));
  return Buffer.concat([...header, words(32 + extensions.length, 0, 0, 0), extensions, ...table, ...streams]);
}

const some = (count, degree = 0) => randomSplats(new Random(count), count, degree);
const readNow = (bytes) => readSpz(bytes, DEFAULT_LIMITS, sideFiles());
const TOLERANCES = { centre: 2e-4, logScale: 0.032, color: 0.004, sh: 0.004, angle: 0.01 };

/** `zstd -19` of `PATTERN`. */
const PACKED = Buffer.from(
  "KLUv/WSEAkUFABZQHYszMzMwECAZABoAGwBq/lkNwzxM5Z0BOmXGVOhiKu52l1PunpuU21zyZV6Ft3qQnRRpIxuPxvoacERnve7Q4gPb6wD4eYEJJZQgdQS0rirkm+Om9TGPAeeWcB/PnDn/Qn9vwLUOa4gRpoMplCfB1X66Obc3CD+oESAF+rL/HeB3AxEkBKGBC8oodAzG0edk+0WXdvzQtBsyDCfuKDDwuBnVJAMaEetl83Q=",
  "base64",
);
const PATTERN = Buffer.from(Array.from({ length: 900 }, (_, i) => (((i * i) >> 5) % 7) * (i % 11 ? 1 : 2)));

describe.each([2, 3, 4])("SPZ %i", (version) => {
  const packed = (bytes) => (version < 4 ? gzipSync(bytes) : bytes);

  it.each([0, 1, 2, 3])("gives back the splats that were written, at degree %i", async (degree) => {
    const splats = some(60, degree);
    const model = await read(packed(spz(splats, { version, degree })));
    expect(model).toMatchObject({ format: "spz", upAxis: "y", warnings: [] });
    expect(model.parts[0].mesh.splats).toMatchObject({ shDegree: degree, isAntialiased: false });
    // Version 2 finds w from three bytes, which is poor where w is small.
    expectSplats(model.parts[0].mesh, splats, { ...TOLERANCES, ...(version === 2 && { angle: 0.25 }) });
  });

  it("reads the anti-aliased flag", () => {
    expect(readNow(packed(spz(some(1), { version, flags: 1 }))).parts[0].mesh.splats.isAntialiased).toBe(true);
  });

  it.each([
    [0, "y"],
    [6, "-y"],
    [12, "z"],
    [13, "-z"],
  ])("stands coordinate system %i on %s", (system, upAxis) => {
    const extensions = words(7, 8, 0, 0, 0xadbe0003, 4, system);
    expect(readNow(spz(some(2), { version, extensions })).upAxis).toBe(upAxis);
  });

  it("refuses a count that the bytes do not hold, or that is over the limit", async () => {
    const bytes = spz(some(3), { version });
    expect(await outcome(read(bytes, { maxTriangles: 2 }))).toMatch(/^limit_exceeded.*3 splats/);
    bytes.writeUInt32LE(4e9, 8);
    expect(await outcome(read(packed(bytes)))).toMatch(/^unreadable_model.*4000000000 splats need/);
  });

  it("survives damage", () => expectToSurviveDamage(spz(some(4, 1), { version, degree: 1 }), readNow));
});

it("reads version 1, whose centres are half floats", () => {
  const splat = Buffer.concat([Buffer.from("003c00c00038", "hex"), Buffer.alloc(10, 128)]);
  const bytes = Buffer.concat([Buffer.from("NGSP"), words(1, 1, 0), splat]);
  expect([...readNow(bytes).parts[0].mesh.positions]).toEqual([1, -2, 0.5]);
});

it("leaves out degree 4, with a warning", () => {
  const splats = some(5, 4);
  const { parts, warnings } = readNow(spz(splats, { version: 4, degree: 4 }));
  const kept = splats.map((splat) => ({ ...splat, sh: splat.sh.slice(0, 45) }));
  expectSplats(parts[0].mesh, kept, TOLERANCES);
  expect(warnings).toEqual([expect.stringContaining("degree 4")]);
});

it("names a later version, and a file with no splats", async () => {
  expect(await outcome(read(spz(some(1), { version: 5 })))).toContain("SPZ version 5");
  expect(await outcome(read(spz([], { version: 4 })))).toMatch(/^empty_model/);
});

describe("Zstandard", () => {
  const withCentres = (frame) => spz(some(100), { version: 4, frames: [frame] });
  const centres = (frame) => readNow(withCentres(frame)).parts[0].mesh.positions;

  it("unpacks what the reference encoder packed, and passes over what follows a frame", () => {
    expect(centres(Buffer.concat([PACKED, words(0x184d2a50, 4, 1)]))).toEqual(centres(rawFrame(PATTERN)));
  });

  it("refuses a frame of another size", () => {
    expect(() => centres(rawFrame(PATTERN.subarray(1)))).toThrow("899 bytes, not 900");
    // No stated size, and one block that repeats a byte 5 times.
    expect(() => centres(Buffer.from("28b52ffd00002b000007", "hex"))).toThrow("do not hold 900 bytes");
  });

  it("gives up on a block of 98,047 matches of 65,539 bytes each", () => {
    const frame = Buffer.from("28b52ffd0000" + "4d0000" + "00ffffff5400003401", "hex");
    expect(() => unpackFrame(frame, 900, new Budget(DEFAULT_LIMITS), 50)).toThrow("does not end");
  });

  it("survives damage", () => {
    const splats = some(100);
    const others = arraysOf(splats, 4).slice(1).map(rawFrame);
    const whole = spz(splats, { version: 4, frames: [PACKED, ...others] });
    const at = whole.indexOf(PACKED);
    expectToSurviveDamage(PACKED, (frame) => {
      whole.fill(0, at, at + PACKED.length).set(frame, at);
      return readNow(whole);
    });
  });
});
