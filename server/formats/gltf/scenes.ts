import type { Faults } from "./faults.js";
import type { Gltf } from "./schema.js";

/**
 * The nodes that the default scene lists, each once. If it has no mesh, the first scene that has one stands in, and
 * failing that `allRoots`, which a file with no scenes shows too.
 */
export function sceneRoots(gltf: Gltf, allRoots: number[], faults: Faults): number[] {
  const { scenes, nodes } = gltf;
  if (scenes.length === 0) return allRoots;
  const wanted = faults.isInList(["scene"], gltf.scene, scenes, "scenes") ? gltf.scene : 0;

  // A search that fails has seen only nodes without meshes, so no later one looks at them again.
  const seen = new Uint8Array(nodes.length);
  const hasMesh = (roots: number[]): boolean => {
    const queue = roots.filter((index) => index < nodes.length);
    for (const index of queue) {
      if (seen[index]) continue;
      if (nodes[index].mesh !== undefined) return true;
      seen[index] = 1;
      for (const child of nodes[index].children) queue.push(child);
    }
    return false;
  };
  const rootsOf = (scene: number): number[] => {
    const exists = (node: number, at: number) => faults.isInList(["scenes", scene, "nodes", at], node, nodes, "nodes");
    return [...new Set(scenes[scene].nodes.filter(exists))];
  };

  const roots = rootsOf(wanted);
  if (hasMesh(roots)) return roots;
  const other = scenes.findIndex((scene) => hasMesh(scene.nodes));
  if (other < 0 && !hasMesh(allRoots)) return roots;
  const standIn = other < 0 ? "every root node" : `scenes[${other}]`;
  faults.add(["scenes", wanted], (path) => `${path} has no meshes, so ${standIn} is drawn instead.`);
  return other < 0 ? allRoots : rootsOf(other);
}
