import { readFbx } from "../../../server/formats/fbx/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { sideFiles } from "../damage.js";
import { corners } from "../support.js";
import { geometry, object, scene } from "./write.js";

export const parse = (content, files = {}, limits = {}, pose = {}) =>
  readFbx(Buffer.from(content), { ...DEFAULT_LIMITS, ...limits }, { ...sideFiles(files), ...pose });
export const node = (id, values = {}, subtype = "Mesh") => object("Model", id, subtype, values);
export const points = (model) => corners(model).map((point) => point.map((value) => Math.round(value * 1e4) / 1e4 + 0));

/** Node 1 holds geometry 2: a triangle with a corner on each axis. */
export function triangle({ own = {}, layers = [], objects = [], links = [], sections = [] }) {
  const mesh = geometry(2, [1, 0, 0, 0, 1, 0, 0, 0, 1], [0, 1, -3], ...layers);
  return scene([node(1, own), mesh, ...objects], [[2, 1], ...links], ...sections);
}
