import { splatX, splatY, splatZ } from "../math/lanes";
import { add } from "../math/simd";
import { lights } from "../scene/light";
import { Reflection } from "../scene/material";
import { Batch } from "./batch";
import { aimAtLight } from "./incidence";
import { phongAmbient, phongDirect } from "./phong";

/** Sets I from P, N, V and the colour, by the material's reflection model. */
export function illuminate(batch: Batch): void {
  if (batch.material.reflection === Reflection.Unlit) {
    showColor(batch);
    return;
  }
  phongAmbient(batch);
  for (let i = 0; i < lights.length; i++) {
    aimAtLight(batch, lights[i]);
    phongDirect(batch, lights[i]);
  }
}

function showColor(batch: Batch): void {
  const emissive = batch.material.emissive;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const color = packet.color;
    packet.I.set(add(color.x, splatX(emissive)), add(color.y, splatY(emissive)), add(color.z, splatZ(emissive)));
  }
}
