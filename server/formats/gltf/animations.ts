import type { Model } from "../../scene/model.js";
import { chooseAnimation } from "../choose-animation.js";
import { InvalidItem, whyMissing } from "./faults.js";
import { sample } from "./keyframes.js";
import { type GltfAnimationSampler, type GltfNode, lookUp } from "./schema.js";
import type { Source } from "./source.js";

const OUTPUT_TYPES = { translation: "VEC3", rotation: "VEC4", scale: "VEC3", weights: "SCALAR" } as const;

type Path = keyof typeof OUTPUT_TYPES;

export function listAnimations({ gltf, accessors, faults }: Source): Model["animations"] {
  const end = ({ input }: GltfAnimationSampler): number =>
    accessors.describe(input, "SCALAR").max?.[0] ?? accessors.floats(input, "SCALAR").at(-1) ?? 0;
  return gltf.animations.map(({ name, samplers }, index) => {
    const ends = samplers.map(
      (sampler, at) => (sampler && faults.attempt(["animations", index, "samplers", at], () => end(sampler))) ?? 0,
    );
    return { name, duration: ends.reduce((longest, each) => Math.max(longest, each), 0) };
  });
}

/** The file's nodes, as the request's animation and time leave them. */
export function poseNodes(source: Source): GltfNode[] {
  const { gltf, context, faults } = source;
  const animation = chooseAnimation(gltf.animations, context, (warning) => source.warnings.add(warning));
  if (!animation) return gltf.nodes;
  const nodes = [...gltf.nodes];
  const channelsPath = ["animations", gltf.animations.indexOf(animation), "channels"];
  for (const [at, channel] of animation.channels.entries()) {
    if (channel?.target.node === undefined || !Object.hasOwn(OUTPUT_TYPES, channel.target.path)) continue;
    const { node: target, path } = channel.target;
    faults.attempt([...channelsPath, at], () => {
      lookUp(gltf, "nodes", target);
      const sampler = animation.samplers[channel.sampler];
      if (!sampler) throw new InvalidItem(whyMissing("samplers", channel.sampler, animation.samplers));
      const value = valueAt(source, sampler, path as Path, context.time ?? 0);
      const { matrix, ...node } = nodes[target];
      nodes[target] = { ...node, [path]: value, ...(path === "weights" && { matrix }) };
    });
  }
  return nodes;
}

function valueAt({ accessors, budget }: Source, sampler: GltfAnimationSampler, path: Path, time: number): number[] {
  const { input, output, interpolation } = sampler;
  const times = accessors.floats(input, "SCALAR");
  const values = accessors.floats(output, OUTPUT_TYPES[path]);
  const size = values.length / times.length / (interpolation === "CUBICSPLINE" ? 3 : 1);
  const fits = path === "weights" ? Number.isInteger(size) : `VEC${size}` === OUTPUT_TYPES[path];
  if (!fits)
    throw new InvalidItem(`accessors[${output}] does not have a value for each of its ${times.length} keyframes.`);
  // Up to five arrays of doubles.
  budget.spend(40 * size);
  return sample({ times, values, size, interpolation, isRotation: path === "rotation" }, time);
}
