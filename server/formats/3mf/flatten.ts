/** Reduces a property group to one texture and one colour a property, for beams, which blend no images. */

import type { Texture } from "../../scene/model.js";
import { fromLinear, NO_COLOR, WHITE } from "./colors.js";
import { LayerStack } from "./layers.js";
import type { PropertyGroup } from "./properties.js";

interface Flat {
  texture?: Texture;
  uvs: number[];
  colors: ArrayLike<number>;
}

const flattened = new WeakMap<PropertyGroup, Flat>();

export function flatten(group: PropertyGroup): Flat {
  if (!group.pindices) return { texture: group.image?.()?.texture, uvs: group.uvs, colors: group.surfaceColors() };
  const flat = flattened.get(group) ?? flattenLayers(group);
  flattened.set(group, flat);
  return flat;
}

/** The top texture covers all else, unless it multiplies. */
function flattenLayers(group: PropertyGroup): Flat {
  const top = group.layers.findLast((layer) => layer.group.image?.());
  const stack = new LayerStack(group, WHITE);
  const corners = new Uint32Array(3);
  const blended = new Float64Array(3);
  const uvs: number[] = [];
  const colors = new Uint32Array(group.count).map((_, property) => {
    if (top) {
      const at = 2 * group.indexIn(top.slot, property);
      uvs.push(top.group.uvs[at] ?? 0, top.group.uvs[at + 1] ?? 0);
      if (!stack.isProduct) return WHITE;
    }
    if (!stack.load(corners.fill(property))) return NO_COLOR;
    stack.blend(0, 0, blended);
    return fromLinear((channel) => blended[channel]);
  });
  return { texture: top?.group.image?.()?.texture, uvs, colors };
}
