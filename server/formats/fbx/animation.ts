/** An animation is a stack of layers. A layer has curve nodes, each of which drives one property of an object. */

import { cached } from "../../parsing/cached.js";
import { quote } from "../../scene/errors.js";
import type { Model } from "../../scene/model.js";
import { chooseAnimation } from "../choose-animation.js";
import type { ReadContext } from "../format.js";
import { sampleCurve } from "./curves.js";
import type { Document, FbxObject } from "./document.js";
import { finite } from "./record.js";

const FIRST_VERSION_WITH_STACKS = 7000;
const COMPONENTS = ["d|X", "d|Y", "d|Z"];

export function listAnimations(document: Document): Model["animations"] {
  return document.ofType("AnimationStack").map(({ name, properties }) => {
    const ticks = properties.number("LocalStop", 0) - properties.number("LocalStart", 0);
    return { name, duration: Math.max(ticks, 0) / document.ticksPerSecond };
  });
}

/** Overwrites each animated property with its value at the request's time, which counts from the stack's start. */
export function pose(document: Document, context: ReadContext, warnings: string[]): void {
  if (document.version < FIRST_VERSION_WITH_STACKS) {
    warnings.push("Animations from before FBX 2011 are not read, so the model is drawn at rest.");
    return;
  }
  const stack = chooseAnimation(document.ofType("AnimationStack"), context, (warning) => warnings.push(warning));
  if (!stack) return;
  const layers = [...new Set(stack.connected("AnimationLayer"))]
    .filter(({ properties }) => !properties.number("Mute", 0))
    .map((layer) => layer.connected("AnimationCurveNode"))
    .filter((curveNodes) => curveNodes.length > 0);
  if (layers.length === 0) warnings.push(`The animation ${quote(stack.name)} moves nothing.`);
  if (layers.length > 1) {
    warnings.push(`Only the first layer of the animation ${quote(stack.name)} is applied. Bake the layers into one.`);
  }
  const time = stack.properties.number("LocalStart", 0) / document.ticksPerSecond + (context.time ?? 0);
  const active = new Set(layers[0]);
  const known = new Map<FbxObject, (number | undefined)[]>();
  for (const target of document.objects) {
    for (const { object, property } of target.sources) {
      if (property === "" || !active.has(object)) continue;
      const rest = target.properties.get(property);
      const values = cached(known, object, () => sampleNode(document, object, time));
      const fallback = property === "Lcl Scaling" ? 1 : 0;
      target.properties.set(
        property,
        values.map((value, at) => value ?? rest?.[at] ?? fallback),
      );
    }
  }
}

/** A component with no curve has the curve node's own value. A scalar's one component is named after its property. */
function sampleNode(document: Document, { properties, sources }: FbxObject, time: number): (number | undefined)[] {
  const values: (number | undefined)[] = COMPONENTS.map(() => undefined);
  const indexOf = (name: string): number => Math.max(COMPONENTS.indexOf(name), 0);
  for (const name of properties.names()) {
    if (name.startsWith("d|")) values[indexOf(name)] = finite(properties.own(name)?.[0], undefined);
  }
  for (const { object, property } of sources) {
    if (object.type !== "AnimationCurve") continue;
    values[indexOf(property)] = sampleCurve(document, object.record, time) ?? values[indexOf(property)];
  }
  return values;
}
