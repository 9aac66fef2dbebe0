/** Where a PointInstancer puts its prototypes. */

import { checkParts } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { compose } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Prim } from "./compose/prim.js";
import { readPrimvar, valueAt } from "./geometry/primvars.js";
import type { InstanceValues } from "./gprims.js";
import type { Reading } from "./reading.js";

const INSTANCE_PRIMVARS = ["displayColor", "displayOpacity"];

export interface Instance {
  prototype: Prim;
  matrix: Matrix;
  values?: InstanceValues;
}

export function* readInstances(prim: Prim, reading: Reading): Generator<Instance> {
  const indices = prim.numbers("protoIndices") ?? [];
  checkParts(indices.length);
  prim.spend(indices.length);
  const prototypes = prim.targets("prototypes").map((path) => prim.primAt(path));
  const filled = (name: string) => (prim.numbers(name)?.length ? prim.numbers(name) : undefined);
  const [positions, scales, ids] = ["positions", "scales", "ids"].map(filled);
  const turns = filled("orientationsf") ?? filled("orientations");
  const lengths = [(positions?.length ?? 0) / 3, (scales?.length ?? Infinity) / 3, (turns?.length ?? Infinity) / 4];
  if (Math.min(...lengths) < indices.length) {
    reading.warnings.add(`${quote(prim.path)} is left out, because it has more instances than transforms.`);
    return;
  }
  const inactive = prim.metadata("inactiveIds");
  const hidden = new Set([...(prim.numbers("invisibleIds") ?? []), ...(ArrayBuffer.isView(inactive) ? inactive : [])]);
  const primvars = INSTANCE_PRIMVARS.flatMap((name) => {
    const primvar = readPrimvar(prim, `primvars:${name}`);
    return primvar ? { ...primvar, name } : [];
  });
  for (let at = 0; positions && at < indices.length; at++) {
    if (hidden.has(ids?.[at] ?? at)) continue;
    const prototype = prototypes[indices[at]];
    if (!prototype) {
      reading.warnOnce("prototype", `Instances with no prototype are left out, as in ${quote(prim.path)}.`);
      continue;
    }
    const turn = turns ? [turns[4 * at + 1], turns[4 * at + 2], turns[4 * at + 3], turns[4 * at]] : [0, 0, 0, 1];
    const matrix = compose(positions.subarray(3 * at), turn, scales?.subarray(3 * at) ?? [1, 1, 1]);
    const values = primvars.flatMap((primvar): [string, number[]][] => {
      const value = valueAt(primvar, primvar.interpolation === "constant" ? 0 : at);
      return value ? [[primvar.name, value]] : [];
    });
    yield { prototype, matrix, values: values.length > 0 ? new Map(values) : undefined };
  }
}
