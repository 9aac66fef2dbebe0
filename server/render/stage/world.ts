/** Stages what all frames have in common: meshes are copied in, cleaned, given normals and placed. */

import { isSplats } from "../../mesh/splats.js";
import { type Box, expandByBox } from "../../scene/box.js";
import { RequestError } from "../../scene/errors.js";
import { multiply } from "../../scene/matrix.js";
import type { Mesh, Part } from "../../scene/model.js";
import { tracesRays } from "../../scene/schema/method.js";
import type { Scene } from "../../scene/schema.js";
import type { Core } from "../core.js";
import type { Textures } from "../textures.js";
import { showsMaterials, visibleParts } from "../visibility.js";
import type { Viewpoint } from "./camera.js";
import { type CloudStyle, cloudStyleOf, finishCloud, lacksColor, strayWarnings } from "./clouds.js";
import { type SupportFunction, supportOfVertices } from "./framing.js";
import { findInlays, type Inlay, offsetInlays } from "./inlays.js";
import { chooseVariants } from "./material-variants.js";
import { loadMaterials } from "./materials.js";
import { type PreparedMesh, prepareMesh } from "./meshes.js";
import { usesPolygonEdges, usesRays } from "./method.js";
import { RenderSpace } from "./render-space.js";
import { extentOfSplats, placeSplats, prepareSplats, type StagedSplats } from "./splats.js";
import { Steps } from "./steps.js";

export interface World {
  space: RenderSpace;
  /** Of all that is framed, along the axes of render space. */
  support: SupportFunction;
  inlays: Inlay[];
  /** Whether every part is transparent or scaled to nothing. */
  isInvisible: boolean;
  warnings: string[];
  steps: Steps;
}

interface Instance extends Part {
  prepared: PreparedMesh;
}

interface Meshes {
  instances: Instance[];
  splats: StagedSplats;
  bounds: Box;
  isInvisible: boolean;
  warnings: string[];
}

const NO_SPLATS =
  "There is no splat to draw: each is fully transparent, is scaled to nothing, or has a number that is not finite.";

/** With the `steps` of an earlier picture of these parts, what is still right is not made again. */
export function buildWorld(core: Core, scene: Scene, parts: Part[], textures: Textures, steps = new Steps()): World {
  steps.begin(core);
  const { creaseAngle } = scene;
  const keepsOutlines = usesPolygonEdges(scene);
  const cloudStyle = cloudStyleOf(scene, parts);
  const shown = visibleParts(scene, parts, textures.images);
  const { instances, splats, bounds, isInvisible, warnings } = steps.run(
    core,
    [creaseAngle, keepsOutlines, cloudStyle, ...shown],
    () => prepareMeshes(core, parts, shown, creaseAngle, keepsOutlines, cloudStyle),
  );

  const space = new RenderSpace(bounds, scene.camera.position, splats.instances.length > 0 ? splats.bounds : undefined);
  const { variants, indices } = chooseVariants(scene, instances, textures);
  const blendsGlass = !tracesRays(scene.engine) && showsMaterials(scene);
  steps.run(core, [textures, blendsGlass, ...variants.flatMap(Object.values)], () =>
    loadMaterials(core, variants, textures, space, blendsGlass),
  );

  const inlays = findInlays(instances, space);
  // `finishWorld` writes to the world: it adds twins for the outline, and moves inlays for this picture alone.
  const changes = [scene.overlay.includes("outline"), inlays.length > 0 && Symbol()];
  steps.run(core, [...changes, ...space.matrix, ...indices], () => {
    place(core, instances, indices, space, keepsOutlines);
    placeSplats(core, splats, space);
  });
  const support: SupportFunction = (directions) =>
    supportOfVertices(core)(directions).map((extent, at) =>
      Math.max(extent, extentOfSplats(splats, space, directions[at])),
    );
  return { space, support, inlays, isInvisible, warnings, steps };
}

/** The steps that must wait for the cameras. `height` is that of one frame, in pixels. */
export function finishWorld(core: Core, scene: Scene, world: World, viewpoints: Viewpoint[], height: number): void {
  offsetInlays(core, world.inlays, viewpoints, height);
  world.steps.run(core, [usesRays(scene)], () => {
    if (scene.overlay.includes("outline")) core.findTwins();
    if (usesRays(scene)) core.buildBvh();
  });
}

function prepareMeshes(
  core: Core,
  parts: Part[],
  shown: Part[],
  creaseAngle: number | undefined,
  keepsOutlines: boolean,
  cloudStyle: CloudStyle,
): Meshes {
  const meshes = new Map<Mesh, PreparedMesh>();
  const prepare = (chosen: Part[]): Instance[] =>
    chosen
      .filter(({ mesh }) => !isSplats(mesh))
      .map((part): Instance => {
        const prepared = meshes.get(part.mesh) ?? prepareMesh(core, part.mesh, creaseAngle, keepsOutlines, cloudStyle);
        meshes.set(part.mesh, prepared);
        return { mesh: part.mesh, material: part.material, matrix: part.matrix, precedence: part.precedence, prepared };
      })
      .filter(({ prepared }) => prepared.triangleCount > 0);
  const visible = prepare(shown);
  const splats = prepareSplats(core, shown);
  const hasSplats = splats.instances.length > 0;
  const isInvisible = visible.length === 0 && !hasSplats;
  // The empty picture of an invisible model still needs something to frame.
  const instances = isInvisible ? prepare(parts) : visible;

  const nonFinite = sum([...meshes.values()], (mesh) => mesh.nonFiniteCount);
  if (instances.length === 0 && !hasSplats) {
    if (parts.some(({ mesh }) => isSplats(mesh))) throw new RequestError("empty_model", NO_SPLATS);
    const cause = nonFinite > 0 ? "a corner that is not a finite number, or no area" : "no area";
    throw new RequestError("empty_model", `There is no triangle to draw: there are none, or each has ${cause}.`);
  }

  const bounds = structuredClone(splats.subjectBounds);
  for (const { prepared, matrix } of instances) expandByBox(bounds, prepared.bounds, matrix);
  const isOnePoint = bounds.min.every((x, axis) => x === bounds.max[axis]);
  if (isOnePoint && !hasSplats && !instances.some(({ mesh }) => mesh.kind))
    throw new RequestError(
      "empty_model",
      "Nothing in the model can be seen: the transforms shrink everything to one point.",
    );
  const strays = strayWarnings(sum([...meshes.values()], (mesh) => mesh.strayCount));
  const dropped = `Left out ${nonFinite} ${nonFinite === 1 ? "triangle" : "triangles"} with a non-finite vertex.`;
  return {
    instances,
    splats,
    bounds,
    isInvisible,
    warnings: [...(nonFinite > 0 ? [dropped] : []), ...strays, ...splats.warnings],
  };
}

function place(
  core: Core,
  instances: Instance[],
  materialIndices: number[],
  space: RenderSpace,
  keepsOutlines: boolean,
): void {
  const vertexCount = sum(instances, ({ prepared }) => prepared.vertexCount);
  core.createWorld(
    vertexCount,
    sum(instances, ({ prepared }) => prepared.triangleCount),
    instances.some((instance) => instance.mesh.colors || (instance.prepared.cloud && lacksColor(instance))),
    keepsOutlines && instances.some(({ mesh }) => mesh.polygons),
  );
  if (instances.some(({ prepared }) => prepared.cloud)) core.reservePointRadii(vertexCount);
  let placement: Float64Array = new Float64Array(0);
  for (let index = 0; index < instances.length; index++) {
    const { prepared, matrix } = instances[index];
    // Growing the memory detaches a typed array, which then has length 0.
    if (placement.length === 0) placement = new Float64Array(core.memory.buffer, core.instanceMatrix(), 16);
    const toRenderSpace = multiply(space.matrix, matrix);
    placement.set(toRenderSpace);
    core.addMeshInstance(prepared.handle, materialIndices[index]);
    if (prepared.cloud) finishCloud(core, instances[index], prepared, prepared.cloud, toRenderSpace);
  }
}

function sum<T>(items: T[], count: (item: T) => number): number {
  return items.reduce((total, item) => total + count(item), 0);
}
