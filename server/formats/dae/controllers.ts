/** Skins and morphs. */

import { type Blend, Influences } from "../../mesh/skin.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Animations } from "./animations.js";
import { type Document, inputOf } from "./document.js";
import type { Geometry, Morph } from "./geometry.js";
import { inputsOf } from "./primitives.js";
import { Sources } from "./sources.js";
import { fromRows } from "./transforms.js";

/** In place of a joint's index. */
const BIND_SHAPE = -1;
/** What the budget is charged for a joint, and for the blended matrix of a vertex. */
const MATRIX_BYTES = 128;

function required(sources: Sources, parent: XmlElement, child: string, semantic: string): XmlElement {
  const input = inputOf(parent.child(child), semantic);
  if (!input) throw parent.problem(`has no ${semantic} input in its <${child}>`);
  return sources.require(input);
}

/**
 * Takes each vertex to the scene's space: the weighted sum of joint × inverse bind matrix × bind shape matrix.
 * `holder` is the place of the node that has the skin, where whatever has no joint stays.
 */
export function readSkin(
  document: Document,
  skin: XmlElement,
  vertexCount: number,
  holder: Matrix,
  placeOf: (joint: string) => Matrix | undefined,
): Blend {
  const sources = new Sources(document, skin);
  const shapeValues = skin.child("bind_shape_matrix")?.doubles() ?? [];
  const bindShape = shapeValues.length < 16 ? IDENTITY : fromRows(shapeValues);
  const atRest = multiply(holder, bindShape);
  const inverses = sources.numbers(required(sources, skin, "joints", "INV_BIND_MATRIX"), 16);
  const names = sources.names(required(sources, skin, "joints", "JOINT"));
  document.budget.spend(MATRIX_BYTES * (names.length + vertexCount));
  const joints = names.map((name, joint) => {
    const place = 16 * joint < inverses.length ? placeOf(name) : undefined;
    if (place) return multiply(place, multiply(fromRows(inverses, 16 * joint), bindShape));
    document.warnings.push("Some joints of a skin are missing, so their vertices are not posed.");
    return atRest;
  });

  const influences = new Influences(vertexCount, atRest);
  const table = skin.child("vertex_weights");
  const inputs = inputsOf(table);
  const [joint, weight] = ["JOINT", "WEIGHT"].map((name) => inputs.find(({ semantic }) => semantic === name));
  if (!table || !joint || !weight) return influences.blend;
  const stride = 1 + Math.max(...inputs.map(({ offset }) => offset));
  const weights = sources.numbers(sources.require(weight.element), 1);
  const counts = table.child("vcount")?.integers() ?? new Int32Array(0);
  const indices = table.child("v")?.integers() ?? new Int32Array(0);
  document.budget.spend(counts.byteLength + indices.byteLength);
  for (let vertex = 0, at = 0; vertex < counts.length; vertex++) {
    const end = at + stride * counts[vertex];
    if (end > indices.length) throw table.problem("has fewer indices than its <vcount> asks for");
    for (; at < end; at += stride) {
      const index = indices[at + joint.offset];
      const matrix = index === BIND_SHAPE ? atRest : joints[index];
      if (matrix) influences.add(vertex, matrix, weights[indices[at + weight.offset]]);
    }
  }
  return influences.blend;
}

/** NORMALIZED targets are whole shapes, and RELATIVE ones are offsets. */
export function readMorph(
  document: Document,
  morph: XmlElement,
  animations: Animations,
  geometryOf: (id: string) => Geometry | undefined,
): Morph {
  const sources = new Sources(document, morph);
  const source = required(sources, morph, "targets", "MORPH_WEIGHT");
  const weights = animations.posed(sources.numbers(source, 1), source);
  const ids = sources.names(required(sources, morph, "targets", "MORPH_TARGET"));
  const baseShare = morph.attribute("method") === "RELATIVE" ? 0 : 1;
  return (semantic, base) => {
    if (semantic !== "POSITION" && semantic !== "NORMAL") return base;
    let blended = base;
    for (const [number, id] of ids.entries()) {
      const weight = weights[number];
      if (!weight) continue;
      const target = geometryOf(id)?.vectorsOf(semantic);
      if (target?.length !== base.length) {
        if (semantic === "POSITION") document.warnings.push("A morph target that does not fit its mesh is left out.");
        continue;
      }
      document.budget.spend(base.length);
      if (blended === base) blended = base.slice();
      for (let at = 0; at < base.length; at++) blended[at] += weight * (target[at] - baseShare * base[at]);
    }
    return blended;
  };
}
