/** rhino3dm, and the types that its declarations leave out or get wrong. */

import type { RhinoModule, RhinoModuleOptions } from "rhino3dm";
import { WasmReader } from "../../parsing/wasm-reader.js";

export type Rhino = RhinoModule;
export type Of<Name extends keyof Rhino> = Rhino[Name] extends { prototype: infer Instance } ? Instance : never;

/** sRGB. Channels go up to 255, or up to 1 in a physically based material. */
export interface Color {
  r: number;
  g: number;
  b: number;
}

export const rhino3dm = new WasmReader("3DM", "rhino3dm/rhino3dm.wasm", async (options) => {
  const { default: create } = await import("rhino3dm");
  return (create as unknown as (options: RhinoModuleOptions) => Promise<Rhino>)({ ...options });
});

export function listOf<Item>(table: { count: number; get(index: number): Item }): Item[] {
  return Array.from({ length: table.count }, (_, index) => table.get(index));
}
