/** Writes Gaussian splats by each format's description, for the readers' tests. */

import { expect } from "vitest";

export const K = 1 / (2 * Math.sqrt(Math.PI));

/** Seeded. A rotation is x, y, z, w, and `sh` is a list of r, g, b. */
export function someSplats(count, coefficients = 0) {
  let state = 1;
  const between = (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
  const list = (length, low, high) => Array.from({ length }, () => between(low, high));
  return Array.from({ length: count }, () => {
    const rotation = list(4, -1, 1);
    return {
      centre: list(3, -2, 2),
      scale: list(3, 0.05, 0.2),
      rotation: rotation.map((part) => part / Math.hypot(...rotation)),
      color: list(3, 0, 1),
      opacity: between(0.1, 0.9),
      sh: Array.from({ length: coefficients }, () => list(3, -1, 1)),
    };
  });
}

export function expectSplats({ kind, positions, splats }, expected, tolerance = 1e-5) {
  expect(kind).toBe("splats");
  const expectNear = (values, wanted) => {
    expect(values.length).toBe(wanted.length);
    expect(wanted.findIndex((value, at) => !(Math.abs(values[at] - value) <= tolerance))).toBe(-1);
  };
  const all = (pick) => expected.flatMap(pick);
  // q and −q are the same rotation.
  const sign = ({ rotation }, at) =>
    Math.sign(rotation.reduce((sum, part, k) => sum + part * splats.rotations[4 * at + k], 0));
  const sh = [...(splats.sh ?? [])].map((value) => splats.shCodebook?.[value] ?? value);
  expectNear(
    positions,
    all(({ centre }) => centre),
  );
  expectNear(
    splats.scales,
    all(({ scale }) => scale),
  );
  expectNear(
    splats.rotations,
    all((splat, at) => splat.rotation.map((part) => part * (sign(splat, at) || 1))),
  );
  expectNear(
    splats.colors,
    all(({ color, opacity }) => [...color, opacity]),
  );
  expectNear(
    sh,
    all((splat) => splat.sh.flat()),
  );
  expect((splats.shDegree + 1) ** 2 - 1).toBe(expected[0].sh.length);
}

const WRITERS = { uchar: ["Uint8", 1], uint: ["Uint32", 4], float: ["Float32", 4], double: ["Float64", 8] };

/** Elements are [name, rows, type]. A row is an object, and `type` gives a property's type from its name. */
export function ply(elements, format = "binary_little_endian") {
  const head = ["ply", `format ${format} 1.0`];
  const body = [];
  for (const [element, rows, type = () => "float"] of elements) {
    head.push(`element ${element} ${rows.length}`);
    head.push(...Object.keys(rows[0]).map((name) => `property ${type(name)} ${name}`));
    for (const row of rows) {
      if (format === "ascii") body.push(Buffer.from(`${Object.values(row).join(" ")}\n`));
      else body.push(binaryRow(row, type, format.includes("little")));
    }
  }
  return Buffer.concat([Buffer.from(`${head.join("\n")}\nend_header\n`), ...body]);
}

function binaryRow(row, type, isLittle) {
  const view = new DataView(new ArrayBuffer(8 * Object.keys(row).length));
  let at = 0;
  for (const [name, value] of Object.entries(row)) {
    const [setter, size] = WRITERS[type(name)];
    view[`set${setter}`](at, value, isLittle);
    at += size;
  }
  return Buffer.from(view.buffer, 0, at);
}

const numbered = (stem, values) => Object.fromEntries(values.map((value, at) => [`${stem}_${at}`, value]));
const wFirst = ([x, y, z, w]) => [w, x, y, z];
const byChannel = (sh) => [0, 1, 2].flatMap((channel) => sh.map((rgb) => rgb[channel]));

/** A vertex as training saves it. */
export function trained({ centre: [x, y, z], scale, rotation, color, opacity, sh }) {
  return {
    ...{ x, y, z, nx: 0, ny: 0, nz: 0 },
    ...numbered(
      "f_dc",
      color.map((value) => (value - 0.5) / K),
    ),
    ...numbered("f_rest", byChannel(sh)),
    opacity: Math.log(opacity / (1 - opacity)),
    ...numbered("scale", scale.map(Math.log)),
    ...numbered("rot", wFirst(rotation)),
  };
}

/** The elements of a compressed PLY. */
export function compressed(splats, hasColorRanges = true) {
  const [chunks, vertices] = [[], []];
  for (let first = 0; first < splats.length; first += 256) {
    const group = splats.slice(first, first + 256);
    const chunk = {};
    const fractions = (names, pick) => {
      for (const [axis, name] of names.entries()) {
        for (const end of ["min", "max"]) chunk[`${end}_${name}`] = Math[end](...group.map((each) => pick(each)[axis]));
      }
      const fraction = (value, name) => (value - chunk[`min_${name}`]) / (chunk[`max_${name}`] - chunk[`min_${name}`]);
      return group.map((each) => pick(each).map((value, axis) => fraction(value, names[axis])));
    };
    const centres = fractions(["x", "y", "z"], ({ centre }) => centre);
    const scales = fractions(["scale_x", "scale_y", "scale_z"], ({ scale }) => scale.map(Math.log));
    const colors = hasColorRanges ? fractions(["r", "g", "b"], ({ color }) => color) : group.map(({ color }) => color);
    chunks.push(chunk);
    for (const [at, { rotation, opacity }] of group.entries()) {
      vertices.push({
        packed_position: packBits(centres[at], [11, 10, 11]),
        packed_rotation: packRotation(wFirst(rotation)),
        packed_scale: packBits(scales[at], [11, 10, 11]),
        packed_color: packBits([...colors[at], opacity], [8, 8, 8, 8]),
      });
    }
  }
  const bytes = splats.map(({ sh }) =>
    numbered(
      "f_rest",
      byChannel(sh).map((value) => Math.floor(32 * (value + 4))),
    ),
  );
  const sh = splats[0].sh.length > 0 ? [["sh", bytes, () => "uchar"]] : [];
  return [["chunk", chunks], ["vertex", vertices, () => "uint"], ...sh];
}

function packBits(fractions, widths) {
  return widths.reduce((word, width, at) => word * 2 ** width + Math.round(fractions[at] * (2 ** width - 1)), 0);
}

function packRotation(parts) {
  const sizes = parts.map(Math.abs);
  const largest = sizes.indexOf(Math.max(...sizes));
  const others = parts.toSpliced(largest, 1).map((part) => (part * Math.sign(parts[largest])) / Math.SQRT2 + 0.5);
  return packBits([largest / 3, ...others], [2, 10, 10, 10]);
}

export function dotSplat(splats) {
  const toByte = (value) => Math.min(255, Math.round(value));
  const records = splats.flatMap(({ centre, scale, color, opacity, rotation }) => [
    Buffer.from(Float32Array.of(...centre, ...scale).buffer),
    Buffer.from([...color, opacity].map((value) => toByte(255 * value))),
    Buffer.from(wFirst(rotation).map((part) => toByte(128 + 128 * part))),
  ]);
  return Buffer.concat(records);
}
