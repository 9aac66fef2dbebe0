import { IDENTITY } from "../../scene/matrix.js";
import type { ModelCamera } from "../../scene/model.js";
import type { Hierarchy } from "./nodes.js";
import type { Gltf } from "./schema.js";

/** Each stands at the first node that uses it, those of the drawn scene first, and has that node's name if none of its own. */
export function readCameras({ cameras, nodes }: Gltf, { worlds, inScene }: Hierarchy): ModelCamera[] {
  const holders = new Map<number, number>();
  for (const [index, { camera }] of nodes.entries()) {
    if (camera === undefined) continue;
    const known = holders.get(camera);
    if (known === undefined || (inScene.has(index) && !inScene.has(known))) holders.set(camera, index);
  }
  return cameras.map((camera, index) => {
    const holder = holders.get(index) ?? -1;
    const optics = camera.type === "perspective" ? camera.perspective : camera.orthographic;
    return {
      name: camera.name || nodes[holder]?.name,
      matrix: worlds[holder] ?? IDENTITY,
      lens: "yfov" in optics ? { fov: (optics.yfov * 180) / Math.PI } : { height: 2 * Math.abs(optics.ymag) },
      aspectRatio: usable("yfov" in optics ? optics.aspectRatio : Math.abs((optics.xmag ?? 0) / optics.ymag)),
      near: optics.znear,
      far: optics.zfar,
    };
  });
}

/** Some exporters write 0 for "that of the picture". */
function usable(aspectRatio = 0): number | undefined {
  return aspectRatio > 0 && aspectRatio < Infinity ? aspectRatio : undefined;
}
