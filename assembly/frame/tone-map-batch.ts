import { compressHighlights, expose, needsCompression, removeFresnel, toneMap } from "../film/tone-map";
import { anyTrue, div, max, ONE, or, splat, sub, ZERO } from "../math/simd";
import { Reflection } from "../scene/material";
import { renderOptions, ToneMapping } from "../scene/options";
import { Batch, Packet } from "../shade/batch";

/** Applies the exposure and the tone curve to each fragment's I. */
export function toneMapBatch(batch: Batch): void {
  const material = batch.material;
  if (material.reflection === Reflection.Unlit && !renderOptions.toneMapsUnlit) return;
  // Glass's light is premultiplied by its opacity. Divide that out, or the curve would treat it as dark.
  if (material.isBlendedGlass)
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.I.setScaled(packet.I.x, packet.I.y, packet.I.z, div(ONE, opacity(packet)));
  if (renderOptions.toneMapping === ToneMapping.Neutral) neutral(batch);
  else for (let packet = batch.first; packet !== batch.end; packet = packet.next) toneMap(packet.I);
  if (material.isBlendedGlass)
    for (let packet = batch.first; packet !== batch.end; packet = packet.next)
      packet.I.setScaled(packet.I.x, packet.I.y, packet.I.z, opacity(packet));
}

/** @inline */
function opacity(packet: Packet): v128 {
  return max(splat(1e-3), sub(ONE, packet.transmittance.maxComponent));
}

/** The default curve has loops with no branch in them, since V8 builds a branch's constants each time it is taken. */
function neutral(batch: Batch): void {
  const end = batch.end;
  const exposure = renderOptions.exposure;
  let isBright = ZERO;
  for (let packet = batch.first; packet !== end; packet = packet.next) {
    const I = packet.I;
    removeFresnel(expose(I.x, exposure), expose(I.y, exposure), expose(I.z, exposure), I);
    isBright = or(isBright, needsCompression(I));
  }
  if (!anyTrue(isBright)) return;
  for (let packet = batch.first; packet !== end; packet = packet.next) compressHighlights(packet.I);
}
