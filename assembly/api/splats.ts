// How Gaussian splats get in: open a set, copy each array to the address given for it, and later add instances.

import { instanceMatrix } from "../geometry/instance";
import { create } from "../math/arena";
import { triples, values } from "../math/arrays";
import { Splats } from "../scene/splats";
import { world } from "../scene/world";

let splats = changetype<Splats>(0);

/** Gives the handle for `addSplatsInstance`. Until the next call, the other functions are about this set. */
export function openSplats(count: i32, shDegree: i32, isLinear: bool, sortsByDistance: bool): usize {
  splats = create<Splats>();
  splats.count = count;
  splats.harmonicCount = shDegree * (shDegree + 2);
  splats.isLinear = isLinear;
  splats.sortsByDistance = sortsByDistance;
  splats.centres = triples(count);
  splats.scales = triples(count);
  splats.rotations = values<v128>(count);
  splats.colors = values<v128>(count);
  return changetype<usize>(splats);
}

export function markSplatsAntialiased(): void {
  splats.isAntialiased = true;
}

export function splatPositions(): usize {
  return splats.centres.address;
}

export function splatScales(): usize {
  return splats.scales.address;
}

export function splatRotations(): usize {
  return splats.rotations.address;
}

export function splatColors(): usize {
  return splats.colors.address;
}

/** By splat, then harmonic, then channel. They are floats, or else bytes that index `splatCodebook`. */
export function splatHarmonics(areCodes: bool): usize {
  const count = splats.count * splats.harmonicCount;
  if (areCodes) splats.harmonicCodes = values<u8>(3 * count);
  else splats.harmonics = triples(count);
  return areCodes ? splats.harmonicCodes.address : splats.harmonics.address;
}

/** 256 floats. */
export function splatCodebook(): usize {
  splats.codebook = values<f32>(256);
  return splats.codebook.address;
}

/** Adds an instance of a set to the world, transformed by `instanceMatrix`. */
export function addSplatsInstance(handle: usize): void {
  const matrix = values<f64>(16);
  memory.copy(matrix.address, instanceMatrix(), 16 * sizeof<f64>());
  const instance = world.splats.push();
  instance.splats = changetype<Splats>(handle);
  instance.matrix = matrix;
  world.hasSplats = true;
}
