import { expect } from "vitest";

const K = 0.5 / Math.sqrt(Math.PI);

/** Splats as training leaves them. A rotation is x, y, z, w, and `sh` is by coefficient and then channel. */
export function randomSplats(random, count, degree) {
  const values = (length, low, high) => Array.from({ length }, () => low + (high - low) * random.next());
  return Array.from({ length: count }, () => {
    const rotation = values(4, -1, 1);
    return {
      centre: values(3, -5, 5),
      logScales: values(3, -6, 1),
      rotation: rotation.map((value) => value / Math.hypot(...rotation)),
      dc: values(3, -2, 2),
      opacity: values(1, 0.05, 0.95)[0],
      sh: values(3 * degree * (degree + 2), -0.9, 0.9),
    };
  });
}

/** That a mesh holds `splats`, to within what quantising may lose. */
export function expectSplats({ kind, positions, splats: found }, splats, tolerances) {
  const error = (values, wanted) => {
    const expected = splats.flatMap(wanted);
    expect(values.length).toBe(expected.length);
    return Math.max(0, ...expected.map((value, at) => Math.abs(value - values[at])));
  };
  const angles = splats.map(({ rotation }, index) => {
    const read = [...found.rotations.subarray(4 * index, 4 * index + 4)];
    const dot = read.reduce((sum, value, k) => sum + value * rotation[k], 0) / Math.hypot(...read);
    return 2 * Math.acos(Math.min(1, Math.abs(dot)));
  });
  const harmonics = Array.from(found.sh ?? [], (byte) => found.shCodebook[byte]);
  const errors = {
    centre: error(positions, ({ centre }) => centre),
    logScale: error(found.scales.map(Math.log), ({ logScales }) => logScales),
    color: error(found.colors, ({ dc, opacity }) => [...dc.map((value) => 0.5 + K * value), opacity]),
    sh: error(harmonics, ({ sh }) => sh),
    angle: Math.max(...angles),
  };
  expect(kind).toBe("splats");
  for (const [name, value] of Object.entries(errors)) expect(value, name).toBeLessThan(tolerances[name]);
}
