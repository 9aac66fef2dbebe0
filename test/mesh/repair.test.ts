/** A file with faults must look like the same file without them. */
import { describe, expect, it } from "vitest";
import { readObj } from "../../server/formats/obj/index.js";
import { repairFaces } from "../../server/mesh/repair/index.js";
import { inspect } from "../../server/render/inspect.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { DEFAULT_MATERIAL } from "../../server/scene/materials.js";
import { IDENTITY } from "../../server/scene/matrix.js";
import { pack } from "../files/zip/pack.js";
import { mesh, model, object, ROOT } from "../formats/3mf/fixtures.js";
import { sideFiles } from "../formats/damage.js";
import { binaryStl, corners, glb, read } from "../formats/support.js";
import { expectSamePicture } from "../support/compare.js";
import { picture } from "../support/picture.js";
import { Random, seeds } from "../support/random.js";

const ENGINES = ["tiled", "scanline", "raytrace"];
const MTL = "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\nnewmtl mist\nKd 1 0 0\nd 0.5\n";
const CLOSE = { levels: 2, outliers: 8 };
const SUN = [{ type: "directional", direction: [-1, -2, -3] }];

/** A ball's polygons as lists of points, wound outward. With `roughness` its quads are not flat. */
function ball(rings = 6, roughness = 0) {
  const random = new Random(1);
  const points = Array.from({ length: rings + 1 }, (_, ring) =>
    Array.from({ length: 2 * rings }, (_, step) => {
      if (ring % rings === 0) return [0, ring ? -1 : 1, 0];
      const [down, round, radius] = [(Math.PI * ring) / rings, (Math.PI * step) / rings, 1 + roughness * random.next()];
      return [Math.sin(down) * Math.sin(round), Math.cos(down), Math.sin(down) * Math.cos(round)].map(
        (x) => x * radius,
      );
    }),
  );
  return points.slice(1).flatMap((below, ring) =>
    below.map((_, step) => {
      const next = (step + 1) % below.length;
      const quad = [points[ring][step], below[step], below[next], points[ring][next]];
      return ring === 0 ? quad.slice(0, 3) : ring === rings - 1 ? [quad[0], quad[1], quad[3]] : quad;
    }),
  );
}

const reversed = (face) => face.toReversed();
const fan = (face) => face.slice(2).map((point, at) => [face[0], face[at + 1], point]);
const shuffled = (items, random) =>
  items
    .map((item) => [random.next(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
const painted = (material, faces, normal?) => faces.map((face) => ({ material, face, normal }));

function objText(faces, { isWelded = true, head = "" } = {}) {
  const numbers = new Map();
  const lines = ["mtllib a.mtl", head];
  let [vertices, normals] = [0, 0];
  for (const { material, face, normal } of faces) {
    const written = face.map((point) => {
      const text = point.join(" ");
      if (!isWelded || !numbers.has(text)) {
        numbers.set(text, ++vertices);
        lines.push(`v ${text}`);
      }
      if (normal) lines.push(`vn ${normal(point).join(" ")}`);
      return normal ? `${numbers.get(text)}//${++normals}` : numbers.get(text);
    });
    lines.push(`usemtl ${material}`, `f ${written.join(" ")}`);
  }
  return lines.join("\n");
}

const obj = (faces, options?) => pack({ "a.obj": objText(faces, options), "a.mtl": MTL });
const draw = (file, options = {}) => picture(file, { width: 64, upAxis: "y", ...options });
const expectAlike = async (file, clean, options = {}) =>
  expectSamePicture(await draw(file, options), await draw(clean, options), CLOSE);
const outward = (point) => point;
const inward = (point) => point.map((x) => -x);

const hueOf = ([red, , blue]) => (red > 2 * blue ? "red" : blue > 2 * red ? "blue" : "other");

/** The hues that show from in front, and from behind. */
async function sidesOf(file, options = {}) {
  const colorsFrom = async (azimuth) => {
    const image = await draw(file, {
      camera: { azimuth, elevation: 15 },
      samples: 1,
      lights: [{ type: "ambient" }],
      ...options,
    });
    return [...new Set(image.where().map(([x, y]) => hueOf(image.at(x, y))))].join(" ");
  };
  return [await colorsFrom(20), await colorsFrom(200)];
}

const RED_THEN_BLUE = ["red", "blue"];
const flat = (text) => text.split(", ").map((pair) => [...pair.split(" ").map(Number), 0]);
const SQUARE = flat("0 0, 1 0, 1 1, 0 1");
const COMB = flat("0 0, 5 0, 5 3, 4 3, 4 1, 3 1, 3 3, 2 3, 2 1, 1 1, 1 3, 0 3");
const trianglesWithTwins = (parts) =>
  parts.reduce((sum, { mesh }) => sum + (mesh.hasTwins ? mesh.indices.length / 3 : 0), 0);

function ply(properties, faces) {
  const vertices = faces.flatMap(({ face, row }) => face.map((point) => [...point, ...row(point)].join(" ")));
  let next = 0;
  const lists = faces.map(({ face }) => [face.length, ...face.map(() => next++)].join(" "));
  const declared = ["x", "y", "z", ...properties].map((name) => `property float ${name}`);
  const head = ["ply", "format ascii 1.0", `element vertex ${vertices.length}`, ...declared];
  const tail = [`element face ${faces.length}`, "property list uchar int vertex_indices", "end_header"];
  return Buffer.from([...head, ...tail, ...vertices, ...lists].join("\n"));
}

describe.each(ENGINES)("reversed twins in %s", (engine) => {
  it.each([
    ["quads", [SQUARE], [reversed(SQUARE)]],
    ["triangles with crossing diagonals", fan(SQUARE), fan(reversed(SQUARE))],
    ["a quad and triangles", [SQUARE], fan(reversed(SQUARE))],
    ["concave polygons", [COMB], [reversed(COMB)]],
    ["faces that are listed twice", [SQUARE, SQUARE], [reversed(SQUARE), reversed(SQUARE)]],
  ])("show each side's material, as %s", async (_, fronts, backs) => {
    const faces = [...painted("red", fronts), ...painted("blue", backs)];
    expect(await sidesOf(obj(faces), { engine })).toEqual(RED_THEN_BLUE);
    expect(await sidesOf(obj(reversed(faces), { isWelded: false }), { engine })).toEqual(RED_THEN_BLUE);
  });

  it("cast no shadow on each other where quads are not flat", async () => {
    const fronts = painted("red", ball(6, 0.05).flatMap(fan));
    const backs = painted("blue", ball(6, 0.05).map(reversed).flatMap(fan));
    await expectAlike(obj([...fronts, ...backs]), obj(fronts), { engine, lights: SUN, shadows: true, creaseAngle: 0 });
  });

  it("are one layer when they are see-through", async () => {
    const twins = obj(painted("mist", [SQUARE, reversed(SQUARE)]));
    await expectAlike(twins, obj(painted("mist", [SQUARE])), { engine, lights: SUN });
  });
});

describe("reversed twins", () => {
  it("keep a PLY file's colours apart, under any material", async () => {
    const faces = [
      { face: reversed(SQUARE), row: () => [0, 0, 1] },
      { face: SQUARE, row: () => [1, 0, 0] },
    ];
    const material = { type: "unlit", color: [1, 1, 1] };
    expect(await sidesOf(ply(["red", "green", "blue"], faces), { material })).toEqual(RED_THEN_BLUE);
  });

  it("keep an STL file's colours apart", async () => {
    const facets = [...fan(reversed(SQUARE)), ...fan(SQUARE)].map((face) => face.flat());
    expect(await sidesOf(binaryStl(facets, { attributes: [0x801f, 0x801f, 0xfc00, 0xfc00] }))).toEqual(RED_THEN_BLUE);
  });

  it("keep a 3MF file's colours apart", async () => {
    const colors = '<m:colorgroup id="5"><m:color color="#FF0000"/><m:color color="#0000FF"/></m:colorgroup>';
    const shape = mesh('pid="5" p1="1"', 'pid="5" p1="0"').replace(/v2="1" v3="2"(?= pid="5" p1="0")/, 'v2="2" v3="1"');
    expect(await sidesOf(pack({ [ROOT]: model(colors + object(1, shape)) }))).toEqual(RED_THEN_BLUE);
  });

  it("keep a glTF file's double-sided materials apart", async () => {
    const arrays = [fan(reversed(SQUARE)), fan(SQUARE)].map((faces) => new Float32Array(faces.flat(2)));
    const file = glb(arrays, {
      meshes: [{ primitives: [0, 1].map((at) => ({ attributes: { POSITION: at }, material: at })) }],
      accessors: [0, 1].map((bufferView) => ({ bufferView, componentType: 5126, type: "VEC3", count: 6 })),
      materials: [0, 1].map((red) => ({
        doubleSided: true,
        pbrMetallicRoughness: { baseColorFactor: [red, 0, 1 - red, 1] },
      })),
    });
    expect(await sidesOf(file)).toEqual(RED_THEN_BLUE);
  });

  it("are counted as the file has them", async () => {
    const body = obj(painted("red", [SQUARE, reversed(SQUARE), flat("2 0, 3 0, 3 1")]));
    expect(await inspect({ body })).toMatchObject({ triangles: 5, materials: 1, warnings: [] });
  });

  it.each(seeds(3))("do not cancel in smoothing, in any order (seed %i)", async (seed) => {
    const fronts = ball().flatMap(fan);
    const both = shuffled([...fronts, ...fronts.map(reversed)], new Random(seed));
    const stl = (faces) => binaryStl(faces.map((face) => face.flat()));
    await expectAlike(stl(both), stl(fronts), { creaseAngle: 180 });
    const quads = shuffled([...ball(), ...ball().map(reversed)], new Random(seed));
    await expectAlike(obj(painted("red", quads), { head: "s 1" }), obj(painted("red", ball()), { head: "s 1" }));
  });

  it("are lit from their own side when they share their normals", async () => {
    const faces = [
      ...painted("red", [SQUARE], () => [0, 0, -1]),
      ...painted("blue", [reversed(SQUARE)], () => [0, 0, -1]),
    ];
    await expectAlike(obj(faces), obj(painted("red", [SQUARE])));
  });

  it("lose normals that cancelled before they were saved", async () => {
    const random = new Random(1);
    const faces = painted("red", [...ball(), ...ball().map(reversed)], () => random.triple(-1e-8, 1e-8));
    await expectAlike(obj(faces), obj(painted("red", ball())));
  });

  it.each(seeds(20))("are found, and no other faces (seed %i)", async (seed) => {
    const random = new Random(seed);
    const fronts = ball(8, 0.02);
    const twinned = fronts.filter((_, at) => at === 0 || random.chance(seed / 20));
    const backs = twinned.map(reversed).flatMap((face) => (random.chance(0.5) ? fan(face) : [face]));
    const faces = shuffled(painted("red", [...fronts, ...backs]), random);
    const { parts } = await read(objText(faces, { isWelded: random.chance(0.5) }));
    expect(trianglesWithTwins(parts)).toBe(2 * twinned.flatMap(fan).length);
  });

  it("are found in a file that is too large to be searched whole", async () => {
    const fronts = ball(110).flatMap(fan);
    const facets = fronts.flatMap((face, at) => (at < 5000 ? [face, reversed(face)] : [face]));
    expect(trianglesWithTwins((await read(binaryStl(facets.map((face) => face.flat())))).parts)).toBe(10_000);
  });

  it("are found where one face of a large file has a twin in another material", () => {
    const fronts = ball(140);
    const part = (faces) => ({
      mesh: { positions: new Float32Array(faces.flatMap(fan).flat(2)) },
      material: DEFAULT_MATERIAL,
      matrix: IDENTITY,
    });
    expect(trianglesWithTwins(repairFaces([part(fronts), part([reversed(fronts[20_000])])]))).toBe(4);
  });

  it.each([
    ["a ball", ball()],
    ["a thin lens", ball().map((face) => face.map(([x, y, z]) => [x, y / 100, z]))],
    ["a face with a smaller one behind it", [SQUARE, flat("0 0, 0.5 0.2, 1 0")]],
  ])("are not seen in %s", (_, faces) => {
    const { parts } = readObj(Buffer.from(objText(painted("red", faces))), DEFAULT_LIMITS, sideFiles({}));
    expect(repairFaces(parts)[0]).toBe(parts[0]);
  });
});

describe("normals against the winding", () => {
  const clean = obj(painted("red", ball(), outward));
  const random = new Random(1);
  const some = (change, normal?) =>
    ball().map((face) => {
      const isChanged = random.chance(0.3);
      return { material: "red", face: isChanged ? change(face) : face, normal: (isChanged && normal) || outward };
    });

  describe.each([
    ["all faces are clockwise", painted("red", ball().map(reversed), outward)],
    ["some faces are clockwise", some(reversed)],
    ["all normals point in", painted("red", ball(), inward)],
    ["some faces' normals point in", some((face) => face, inward)],
    ["some vertices' normals point in", painted("red", ball(), (p) => (Math.sin(40 * p[0]) > 0.5 ? inward(p) : p))],
  ])("where %s", (_, faces) => {
    it.each(ENGINES)("change nothing in %s, even with back faces culled", async (engine) => {
      const options = { engine, lights: SUN, material: { side: "front" }, overlay: "edges" };
      await expectAlike(obj(faces), clean, options);
    });
  });

  it.each([0, Number.NaN])("give way to the face's own where they are %d", async (value) => {
    const positions = new Float32Array(fan(SQUARE).flat(2));
    const file = (normals) =>
      glb([positions, normals], {
        meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1 } }] }],
        accessors: [0, 1].map((bufferView) => ({ bufferView, componentType: 5126, type: "VEC3", count: 6 })),
      });
    const good = positions.map((_, at) => Number(at % 3 === 2));
    for (const shading of ["phong", "gouraud"]) {
      await expectAlike(file(good.map((x, at) => (at < 12 ? value : x))), file(good), { shading, lights: SUN });
    }
  });

  it("are kept in a scene's own mesh", async () => {
    const normals = SQUARE.flatMap(() => [0, 0, -1]);
    const geometry = { type: "mesh", positions: SQUARE.flat(), normals, faces: [[0, 1, 2, 3]] };
    const image = await draw({ objects: [{ geometry }] }, { shading: "normals", camera: { azimuth: 0, elevation: 0 } });
    expect(image.at(32, 32)[2]).toBe(0);
  });
});

it.each(seeds(100))("keeps the triangles of any jumble, and writes to no array of the file's (seed %i)", (seed) => {
  const random = new Random(seed);
  const coordinate = () => random.pick(["0", "-0", "1", "2", random.chance(0.1) ? "nan" : "1"]);
  const points = Array.from({ length: 7 }, () => [coordinate(), coordinate(), coordinate()]);
  const faces = Array.from({ length: 20 }, () => shuffled(points, random).slice(0, random.integer(3, 5)))
    .flatMap((face) => (random.chance(0.5) ? [face, ...fan(reversed(face))] : [face]))
    .map((face) => ({ material: "red", face, normal: random.chance(0.5) ? () => random.triple(-1, 1) : undefined }));
  const { parts } = readObj(Buffer.from(objText(faces)), DEFAULT_LIMITS, sideFiles({}));
  const before = structuredClone(parts);
  const repaired = repairFaces(parts);
  expect(parts).toEqual(before);
  expect(corners({ parts: repaired })).toHaveLength(corners({ parts }).length);
  for (const { mesh } of repaired) {
    const used = [...mesh.indices, ...(mesh.polygons?.edges ?? [])];
    expect(Math.max(...used)).toBeLessThan(mesh.positions.length / 3);
    if (mesh.polygons) expect(mesh.polygons.triangleStarts.at(-1)).toBe(mesh.indices.length / 3);
  }
});
