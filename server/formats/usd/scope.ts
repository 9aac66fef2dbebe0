/** What a prim inherits from those above it: material bindings and constant primvars. */

import type { Prim } from "./compose/prim.js";

export interface Binding {
  purpose: string;
  material: string;
  isStrongerThanDescendants: boolean;
  /** The path of the collection that it is limited to. */
  collection?: string;
}

/** A prim that has bindings or primvars. Prims with neither share the scope above, so their instances share meshes. */
export interface Scope {
  prim: Prim;
  parent?: Scope;
  /** Strongest first. */
  bindings: Binding[];
  /** Whether what is bound depends on a prim's path. */
  hasCollections: boolean;
}

const BINDING = "material:binding";

export function enterScope(prim: Prim, parent: Scope | undefined): Scope | undefined {
  const bindings = prim.names("relationships", BINDING).flatMap((name) => readBinding(prim, name) ?? []);
  if (bindings.length === 0 && prim.names("attributes", "primvars:").length === 0) return parent;
  bindings.sort((a, b) => Number(!a.collection) - Number(!b.collection));
  return { prim, parent, bindings, hasCollections: Boolean(parent?.hasCollections || bindings[0]?.collection) };
}

/** The name ends with `[:purpose]` or with `:collection[:purpose]:name`. */
function readBinding(prim: Prim, name: string): Binding | undefined {
  const words = name.split(":").slice(2);
  const targets = prim.targets(name);
  const material = targets.find((path) => !path.includes("."));
  if (!material) return undefined;
  const isStrongerThanDescendants = prim.propertyMetadata(name, "bindMaterialAs") === "strongerThanDescendants";
  if (words[0] !== "collection") return { purpose: words.join(":"), material, isStrongerThanDescendants };
  const collection = targets.find((path) => path.includes(".collection:"));
  if (!collection) return undefined;
  return { purpose: words.length > 2 ? words[1] : "", material, isStrongerThanDescendants, collection };
}
