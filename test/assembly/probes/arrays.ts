// AssemblyScript: opens the arena's views to a test.
import { mark, release, resetArena } from "../../../assembly/math/arena";
import { absent, records, triples, values } from "../../../assembly/math/arrays";
import { Vec3 } from "../../../assembly/math/vec3";

const LENGTH = 10;

/** Reads from an array that has a neighbour on each side, through a view that starts at `from`. */
export function readInt(from: i32, index: i32): i32 {
  resetArena();
  values<i32>(100);
  const ints = values<i32>(LENGTH);
  values<i32>(100);
  return ints.from(from)[index];
}

export function readVector(index: i32): void {
  resetArena();
  values<f32>(LENGTH).load4(index);
}

export function writeTriple(index: i32): void {
  resetArena();
  triples(LENGTH)[index] = f32x4(1, 2, 3, 0);
}

export function readRecord(index: i32): void {
  resetArena();
  records<Vec3>(LENGTH)[index].lane(0);
}

export function readReleased(): i32 {
  resetArena();
  values<i32>(LENGTH);
  const marked = mark();
  const ints = values<i32>(LENGTH);
  release(marked);
  return ints[0];
}

export function readAbsent(): i32 {
  return absent<i32>()[0];
}
