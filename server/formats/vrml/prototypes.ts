/** Replaces each instance of a prototype with its body, and each IS with the instance's value. */

import { checkDepth, type Node, type Prototype, type Value } from "./graph.js";

/** One instance, while its body is copied. */
interface Instance {
  values: Map<string, Value>;
  copies: Map<Node, Node>;
  /** Rises whenever one of `values` is used, or a copy that holds one. */
  uses: number;
}

export class Expander {
  /** A node with no IS below it is the same in every instance, so they share it, and its meshes. */
  private readonly constants = new Map<Node, Node>();

  constructor(private readonly findExternal: (prototype: Prototype) => Prototype | undefined) {}

  expand(node: Node, instance: Instance = { values: new Map(), copies: new Map(), uses: 0 }, depth = 0): Node {
    const constant = this.constants.get(node);
    if (constant) return constant;
    const known = instance.copies.get(node);
    if (known) {
      instance.uses++;
      return known;
    }
    checkDepth(depth);
    const { uses } = instance;
    const fields = new Map<string, Value>();
    for (const [name, value] of node.fields) {
      const bound = this.bind(value, instance, depth + 1);
      if (bound) fields.set(name, bound);
    }
    const copy = node.prototype ? this.instantiate(node, node.prototype, fields, depth) : { ...node, fields };
    if (instance.uses === uses) this.constants.set(node, copy);
    else {
      node.file.tally.addCopies(1 + fields.size);
      instance.copies.set(node, copy);
    }
    return copy;
  }

  private bind(value: Value, instance: Instance, depth: number): Value | undefined {
    if (value.is !== undefined) {
      instance.uses++;
      const given = instance.values.get(value.is);
      // The list is shared, but each instance walks it.
      given?.nodes?.[0]?.file.tally.addCopies(given.nodes.length);
      return given;
    }
    if (!value.nodes?.length) return value;
    value.nodes[0].file.tally.addCopies(value.nodes.length);
    return { nodes: value.nodes.map((node) => this.expand(node, instance, depth)) };
  }

  private instantiate(node: Node, declared: Prototype, given: Map<string, Value>, depth: number): Node {
    const prototype = declared.external ? this.findExternal(declared) : declared;
    // Its type is unknown, so it is warned of if it is somewhere that would be drawn.
    if (!prototype?.body) return { ...node, fields: given, prototype: undefined };
    const instance: Instance = { values: given, copies: new Map(), uses: 0 };
    node.file.tally.addCopies(prototype.defaults.size);
    for (const [name, value] of prototype.defaults) {
      const bound = given.get(name) ?? this.bind(value, instance, depth + 1);
      if (bound) given.set(name, bound);
    }
    return this.expand(prototype.body, instance, depth + 1);
  }
}
