/** KHR_gaussian_splatting. */

import { SH_C0, type SplatMesh, shLength } from "../../mesh/splats.js";
import type { Budget } from "../../parsing/budget.js";
import { quote } from "../../scene/errors.js";
import type { ShDegree, Splats } from "../../scene/model.js";
import { InvalidItem, type Path } from "./faults.js";
import type { GltfSplatting } from "./schema.js";
import type { Source } from "./source.js";
import { readColors, type Vertices } from "./vertices.js";

const PREFIX = "KHR_gaussian_splatting:";
const LINEAR = "lin_rec709_display";
/** The values that the extension itself defines, with the default first. */
const DEFINED = {
  kernel: ["ellipse"],
  colorSpace: ["srgb_rec709_display", LINEAR],
  projection: ["perspective"],
  sortingMethod: ["cameraDistance"],
};

/** How the extension at `path` asks for its splats to be drawn. */
export function splatSettings(
  { faults }: Source,
  splatting: GltfSplatting,
  path: Path,
): Pick<Splats, "isLinear" | "sortsByDistance"> {
  for (const key of Object.keys(DEFINED) as (keyof typeof DEFINED)[]) {
    const value = splatting[key];
    if (value === undefined || DEFINED[key].includes(value)) continue;
    faults.add([...path, key], (where) => `${where} is ${quote(value)}, and is drawn as "${DEFINED[key][0]}".`);
  }
  return { isLinear: splatting.colorSpace === LINEAR, sortsByDistance: true };
}

/** The draft asks for a turn from SPZ's axes to glTF's, but CesiumJS, which such files are made for, makes none. */
export async function readSpzSplats(source: Source, vertices: Vertices, bufferView: number): Promise<SplatMesh> {
  const { decodeSpz } = await import("../spz/index.js");
  const { mesh, warnings } = decodeSpz(source.buffers.view(bufferView), source.limits, source.budget);
  const [held, declared] = [mesh.positions, vertices.positions()].map(({ length }) => length / 3);
  if (held !== declared) {
    throw new InvalidItem(`bufferViews[${bufferView}] holds ${held} splats, but POSITION declares ${declared}.`);
  }
  for (const warning of warnings) source.warnings.add(warning);
  return mesh;
}

export function readSplats(source: Source, vertices: Vertices): SplatMesh {
  // Drafts of the extension named their attributes as an application's own.
  const required = (name: string, type: "VEC3" | "VEC4"): Float32Array => {
    const values = vertices.attribute(PREFIX + name, type) ?? vertices.attribute(`_${name}`, type);
    if (!values) throw new InvalidItem(`splats need ${PREFIX}${name}, so they are drawn as points.`);
    return values;
  };
  const [scales, rotations] = [required("SCALE", "VEC3"), required("ROTATION", "VEC4")];
  const splats = { scales, rotations, colors: readBaseColors(source, vertices), ...readHarmonics(source, vertices) };
  return { kind: "splats", positions: vertices.positions(), splats };
}

/** `COLOR_0` is a fallback for viewers that draw points. Drafts kept the colour and opacity there alone. */
function readBaseColors(source: Source, vertices: Vertices): Float32Array {
  const dc = vertices.attribute(`${PREFIX}SH_DEGREE_0_COEF_0`, "VEC3");
  const opacities = vertices.attribute(`${PREFIX}OPACITY`, "SCALAR");
  const fallback = dc && opacities ? undefined : readColors(source, vertices);
  if (!dc && !fallback) throw new InvalidItem(`splats need ${PREFIX}SH_DEGREE_0_COEF_0, so they are drawn as points.`);
  const count = vertices.positions().length / 3;
  const colors = source.budget.floats(4 * count);
  if (fallback) colors.set(fallback);
  else if (!opacities) colors.fill(1);
  for (let splat = 0; dc && splat < count; splat++) {
    for (let channel = 0; channel < 3; channel++) colors[4 * splat + channel] = 0.5 + SH_C0 * dc[3 * splat + channel];
  }
  for (let splat = 0; opacities && splat < count; splat++) colors[4 * splat + 3] = opacities[splat];
  return colors;
}

/** Up to the last degree that is whole. */
function readHarmonics({ budget }: Source, vertices: Vertices): Pick<Splats, "shDegree" | "sh"> {
  const coefficients: Float32Array[] = [];
  let shDegree: ShDegree = 0;
  for (const degree of [1, 2, 3] as const) {
    const names = Array.from({ length: 2 * degree + 1 }, (_, order) => `${PREFIX}SH_DEGREE_${degree}_COEF_${order}`);
    const arrays = names.flatMap<Float32Array>((name) => vertices.attribute(name, "VEC3") ?? []);
    if (arrays.length < names.length) break;
    coefficients.push(...arrays);
    shDegree = degree;
  }
  return shDegree === 0 ? { shDegree } : { shDegree, sh: interleave(coefficients, shLength(shDegree), budget) };
}

function interleave(coefficients: Float32Array[], stride: number, budget: Budget): Float32Array {
  const count = coefficients[0].length / 3;
  const sh = budget.floats(stride * count);
  for (let splat = 0, to = 0; splat < count; splat++) {
    for (let coefficient = 0; coefficient < coefficients.length; coefficient++) {
      const rgb = coefficients[coefficient];
      sh[to++] = rgb[3 * splat];
      sh[to++] = rgb[3 * splat + 1];
      sh[to++] = rgb[3 * splat + 2];
    }
  }
  return sh;
}
