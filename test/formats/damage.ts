import fc from "fast-check";
import { expect } from "vitest";
import { RequestError } from "../../server/scene/errors.js";

/** What a reader may look up beside the model. */
export function sideFiles(files = {}) {
  const sideFile = (name) => (Object.hasOwn(files, name) ? { name, bytes: Buffer.from(files[name]) } : undefined);
  return { name: "model", fileNames: Object.keys(files), sideFile };
}

/** Every truncation and some seeded mutations of `good` must give a sound model or a refusal. */
export function expectToSurviveDamage(good, read) {
  const bytes = Buffer.from(good);
  for (let length = 0; length <= bytes.length; length++) expectSound(() => read(bytes.subarray(0, length)));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("0129-./\\# \n")));
  const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), byte), { minLength: 1, maxLength: 4 });
  const property = fc.property(edits, (changes) => {
    const damaged = Buffer.from(bytes);
    for (const [at, value] of changes) damaged[at] = value;
    expectSound(() => read(damaged));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
}

function expectSound(read) {
  try {
    expect(read().parts.flatMap(faults)).toEqual([]);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
  }
}

function faults({ mesh, material }) {
  const count = mesh.positions.length / 3;
  const sizes = Object.entries({ normals: 3, uvs: 2, colors: 4 });
  const found = sizes.filter(([key, size]) => mesh[key] && mesh[key].length !== size * count).map(([key]) => key);
  if (mesh.indices?.some((index) => index >= count)) found.push("indices");
  if (mesh.colors?.some((value) => !(value >= 0 && value <= 1.001))) found.push("colour range");
  if (![...material.color, ...material.specular, ...material.emissive].every(Number.isFinite)) found.push("material");
  return found;
}

/** An attribute at each corner of a mesh, to four decimals. */
export function atCorners(mesh, key) {
  const size = { positions: 3, normals: 3, uvs: 2, colors: 4 }[key];
  const round = (value) => Math.round(value * 1e4) / 1e4 + 0;
  const indices = mesh.indices ?? Array(mesh.positions.length / 3).keys();
  return [...indices].map((index) => [...mesh[key].subarray(size * index, size * index + size)].map(round));
}
