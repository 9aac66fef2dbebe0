// The prepared world is in the arena, but for a few globals that lead to it. With those written to the arena too, a
// copy of the arena can be put back later, in any instance.

import { Bvh, bvh } from "../bvh/tree";
import { allocate } from "../math/arena";
import { Records } from "../math/arrays";
import { Material, materialCount, materials, useMaterials } from "../scene/material";
import { World, world } from "../scene/world";

@unmanaged
class Globals {
  world: usize;
  bvh: usize;
  materials: Records<Material>;
  materialCount: i32;
}

/** Gives the handle for the other two. */
export function reserveGlobals(): usize {
  const globals = changetype<Globals>(allocate(1, offsetof<Globals>()));
  globals.world = allocate(1, offsetof<World>());
  globals.bvh = allocate(1, offsetof<Bvh>());
  return changetype<usize>(globals);
}

export function saveGlobals(handle: usize): void {
  const globals = changetype<Globals>(handle);
  memory.copy(globals.world, changetype<usize>(world), offsetof<World>());
  memory.copy(globals.bvh, changetype<usize>(bvh), offsetof<Bvh>());
  globals.materials = materials;
  globals.materialCount = materialCount;
}

export function restoreGlobals(handle: usize): void {
  const globals = changetype<Globals>(handle);
  memory.copy(changetype<usize>(world), globals.world, offsetof<World>());
  memory.copy(changetype<usize>(bvh), globals.bvh, offsetof<Bvh>());
  useMaterials(globals.materials, globals.materialCount);
}
