/** Finds the material that is bound to a prim, as UsdShadeMaterialBindingAPI does. */

import { cached } from "../../../parsing/cached.js";
import { quote } from "../../../scene/errors.js";
import { checkDepth } from "../compose/composer.js";
import type { Prim } from "../compose/prim.js";
import type { Reading } from "../reading.js";
import type { Binding, Scope } from "../scope.js";

/** A material for final renders is used only where there is no other, since it is the least likely to be read. */
const PURPOSES = ["preview", "", "full"];

/** For each path that a collection names, how far below it the collection reaches. */
type Rules = Map<string, "exclude" | "explicitOnly" | "expand">;

export class Bindings {
  private readonly collections = new Map<string, Rules>();

  constructor(private readonly reading: Reading) {}

  materialOf(prim: Prim, innermost: Scope | undefined): Prim | undefined {
    for (const purpose of PURPOSES) {
      let bound: Prim | undefined;
      for (let scope = innermost; scope; scope = scope.parent) {
        for (const binding of scope.bindings) {
          if (binding.purpose !== purpose || (bound && !binding.isStrongerThanDescendants)) continue;
          const material = this.apply(binding, prim);
          if (!material) continue;
          bound = material;
          break;
        }
      }
      if (bound) return bound;
    }
    return undefined;
  }

  private apply({ material: path, collection }: Binding, prim: Prim): Prim | undefined {
    if (collection && !includes(this.rulesOf(collection, prim, 0), prim)) return undefined;
    const material = prim.primAt(path);
    if (material?.type === "Material") return material;
    this.reading.warnOnce("binding", `Some bound materials are not on the stage, such as ${quote(path)}.`);
    return undefined;
  }

  private rulesOf(path: string, stage: Prim, depth: number): Rules {
    checkDepth(depth, "collections");
    return cached(this.collections, path, () => {
      const rules: Rules = new Map();
      // A collection that includes itself finds this.
      this.collections.set(path, new Map());
      const owner = stage.primAt(path);
      if (!owner) return rules;
      const name = path.slice(path.indexOf(".") + 1);
      if (owner.value(`${name}:membershipExpression`)) {
        this.reading.warnOnce("expression", `Collections' expressions are not read, as in ${quote(path)}.`);
      }
      const rule = owner.text(`${name}:expansionRule`) === "explicitOnly" ? "explicitOnly" : "expand";
      if (owner.number(`${name}:includeRoot`)) rules.set("", rule);
      for (const target of owner.targets(`${name}:includes`)) {
        if (!target.includes(".collection:")) rules.set(target, rule);
        else for (const [member, its] of this.rulesOf(target, stage, depth + 1)) rules.set(member, its);
      }
      for (const target of owner.targets(`${name}:excludes`)) rules.set(target, "exclude");
      stage.spend(rules.size);
      return rules;
    });
  }
}

function includes(rules: Rules, member: Prim): boolean {
  member.spend(1);
  for (let prim: Prim | undefined = member; prim; prim = prim.parent) {
    const rule = rules.get(prim.path);
    if (rule && (rule !== "explicitOnly" || prim === member)) return rule !== "exclude";
  }
  return false;
}
