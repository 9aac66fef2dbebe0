// Writes examples/printing/lattice.3mf: a body-centred cubic lattice. Run it with `npx tsx examples/scripts/lattice.ts`.

import { writeFile } from "node:fs/promises";
import { pack3mf, SCHEMAS, vertex } from "./3mf.js";
import type { Point } from "./solid.js";

const CELLS = 3;
const HALF_CELL = 5;

const steps = Array.from({ length: 2 * CELLS + 1 }, (_, i) => i);
// In half cells, corners have even coordinates and centres odd ones.
const nodes = steps
  .flatMap((x) => steps.flatMap((y) => steps.map((z): Point => [x, y, z])))
  .filter(([x, y, z]) => x % 2 === y % 2 && y % 2 === z % 2);
const radiusAt = ([, , z]: Point): string => (1.1 - 0.09 * z).toFixed(2);
const beams = nodes.flatMap((from, v1) =>
  nodes.flatMap((to, v2) =>
    v1 < v2 && from.every((value, k) => Math.abs(value - to[k]) === 1)
      ? [`<b:beam v1="${v1}" v2="${v2}" r1="${radiusAt(from)}" r2="${radiusAt(to)}"/>`]
      : [],
  ),
);
const vertices = nodes.map((node) => vertex(node.map((value) => value * HALF_CELL) as Point));
const resources = `<basematerials id="1"><base name="Resin" displaycolor="#D9643A"/></basematerials>
<object id="2" type="model" pid="1" pindex="0"><mesh><vertices>${vertices.join("\n")}</vertices>
<b:beamlattice radius="1" minlength="0.01" cap="sphere"><b:beams>${beams.join("\n")}</b:beams></b:beamlattice></mesh></object>`;
const extension = `xmlns:b="${SCHEMAS}/beamlattice/2017/02" requiredextensions="b"`;
await writeFile(
  new URL("../printing/lattice.3mf", import.meta.url),
  pack3mf(resources, '<item objectid="2"/>', extension),
);
