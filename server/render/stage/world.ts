/** Everything that no camera changes: meshes are copied in, cleaned, given normals and placed. */

import { RequestError } from "../../scene/errors.js";
import { multiply } from "../../scene/matrix.js";
import type { Mesh, Part } from "../../scene/model.js";
import type { Scene } from "../../scene/schema.js";
import type { Core } from "../core.js";
import { showsMaterials, type Textures } from "../textures.js";
import { chooseLooks } from "./looks.js";
import { loadMaterials } from "./materials.js";
import { type PreparedMesh, prepareMesh } from "./meshes.js";
import { usesOutlines, usesRays } from "./method.js";
import { emptyBox, growToHold, Space } from "./space.js";

export interface World {
  space: Space;
  warnings: string[];
}

interface Instance extends Part {
  prepared: PreparedMesh;
}

export function buildWorld(core: Core, scene: Scene, parts: Part[], textures: Textures): World {
  const meshes = new Map<Mesh, PreparedMesh>();
  const instances = parts
    .map((part): Instance => {
      const prepared = meshes.get(part.mesh) ?? prepareMesh(core, part.mesh, scene.creaseAngle, usesOutlines(scene));
      meshes.set(part.mesh, prepared);
      return { ...part, prepared };
    })
    .filter(({ prepared }) => prepared.triangleCount > 0);

  const nonFinite = sum([...meshes.values()], (mesh) => mesh.nonFiniteCount);
  if (instances.length === 0) {
    const cause = nonFinite > 0 ? "a corner that is not a finite number, or no area" : "no area";
    throw new RequestError("empty_model", `There is no triangle to draw: there are none, or each has ${cause}.`);
  }

  const bounds = emptyBox();
  for (const { prepared, matrix } of instances) growToHold(bounds, prepared.bounds, matrix);
  const isOnePlace = bounds.min.every((x, axis) => x === bounds.max[axis]);
  if (isOnePlace && !instances.some(({ mesh }) => mesh.kind))
    throw new RequestError("empty_model", "The transforms shrink everything to one point.");
  const space = new Space(bounds, scene.camera.position);
  const { looks, numbers } = chooseLooks(scene, instances, textures);
  loadMaterials(core, looks, textures, scene.engine !== "raytrace" && showsMaterials(scene));
  place(core, instances, numbers, space, usesOutlines(scene));
  if (usesRays(scene)) core.buildBvh();
  const dropped = `Left out ${nonFinite} ${nonFinite === 1 ? "triangle" : "triangles"} with a non-finite vertex.`;
  return { space, warnings: nonFinite > 0 ? [dropped] : [] };
}

function place(
  core: Core,
  instances: Instance[],
  materialNumbers: number[],
  space: Space,
  keepsOutlines: boolean,
): void {
  core.createWorld(
    sum(instances, ({ prepared }) => prepared.vertexCount),
    sum(instances, ({ prepared }) => prepared.triangleCount),
    instances.some(({ mesh }) => mesh.colors),
    keepsOutlines && instances.some(({ mesh }) => mesh.polygons),
  );
  for (const [index, { prepared, matrix }] of instances.entries()) {
    new Float64Array(core.memory.buffer, core.placementMatrix(), 16).set(multiply(space.matrix, matrix));
    core.placeInstance(prepared.handle, materialNumbers[index]);
  }
}

function sum<T>(items: T[], count: (item: T) => number): number {
  return items.reduce((total, item) => total + count(item), 0);
}
