/** EXT_mesh_gpu_instancing. */

import { compose, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Path } from "./faults.js";
import { lookUp } from "./schema.js";
import type { Source } from "./source.js";

const DEFAULTS = { TRANSLATION: [0, 0, 0], ROTATION: [0, 0, 0, 1], SCALE: [1, 1, 1] };

type Attribute = keyof typeof DEFAULTS;

const ATTRIBUTES = Object.keys(DEFAULTS) as Attribute[];

export class Instances {
  /** From the declared counts alone, so that limits are checked before anything is decoded. */
  readonly count: number;
  private readonly accessors: Partial<Record<Attribute, number>> = {};
  /** Each gives an instance's value of one attribute. */
  private readers?: ((instance: number) => ArrayLike<number>)[];

  /** Undefined for a node that does not use the extension. */
  static of(source: Source, node: number): Instances | undefined {
    const attributes = source.gltf.nodes[node].extensions?.EXT_mesh_gpu_instancing?.attributes;
    return attributes && new Instances(source, node, attributes);
  }

  private constructor(
    private readonly source: Source,
    private readonly node: number,
    attributes: Partial<Record<Attribute, number>>,
  ) {
    const { gltf, faults } = source;
    const counts: number[] = [];
    for (const name of ATTRIBUTES) {
      const index = attributes[name];
      if (index === undefined || !faults.isInList(this.pathOf(name), index, gltf.accessors, "accessors")) continue;
      this.accessors[name] = index;
      counts.push(lookUp(gltf, "accessors", index).count);
    }
    this.count = counts.length > 0 ? Math.min(...counts) : 1;
  }

  /** `matrix`, once for each instance. */
  *matrices(matrix: Matrix): Generator<Matrix> {
    this.readers ??= ATTRIBUTES.map((name) => this.reader(name));
    const [translation, rotation, scale] = this.readers;
    for (let at = 0; at < this.count; at++) yield multiply(matrix, compose(translation(at), rotation(at), scale(at)));
  }

  private reader(name: Attribute): (instance: number) => ArrayLike<number> {
    const { accessors, faults } = this.source;
    const index = this.accessors[name];
    const value = Float64Array.from(DEFAULTS[name]);
    const type = value.length === 4 ? "VEC4" : "VEC3";
    const all =
      index === undefined ? undefined : faults.attempt(this.pathOf(name), () => accessors.floats(index, type));
    return (instance) => {
      for (let at = 0; all && at < value.length; at++) value[at] = all[value.length * instance + at];
      return value;
    };
  }

  private pathOf(name: Attribute): Path {
    return ["nodes", this.node, "extensions", "EXT_mesh_gpu_instancing", "attributes", name];
  }
}
