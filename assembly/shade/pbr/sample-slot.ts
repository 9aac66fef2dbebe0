import { Material } from "../../scene/material";
import { Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { sample } from "../sampler";

/** Samples a slot's texture into the packet's `texel` and `texelAlpha`. False if the slot is empty. @inline */
export function sampleSlot(material: Material, slot: Slot, packet: Packet): bool {
  if (material.has(slot)) sample(material.textures[slot], packet);
  return material.has(slot);
}
