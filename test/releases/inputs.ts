/** What every release is asked to store. */
import { readFileSync } from "node:fs";

export const SIGNING_KEY = "correct horse";

const TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

export const MODELS = {
  "plain.obj": TETRAHEDRON,
  "old stock/tétra & co.obj": `mtllib paint.mtl\nusemtl red\n${TETRAHEDRON}`,
  "old stock/paint.mtl": "newmtl red\nKd 1 0 0\n",
};

/** The plain equation, whose pixels are promised. */
export const PLAIN = {
  width: 32,
  camera: { azimuth: 50 },
  lights: [{ type: "directional", direction: [-1, -2, -3] }],
};

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
