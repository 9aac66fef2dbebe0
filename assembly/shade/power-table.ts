import { create } from "../math/arena";
import { Floats, values } from "../math/arrays";
import { intW, intX, intY, intZ } from "../math/lanes";
import { power } from "../math/power";
import { add, LANE_INDICES, madd, saturate, splat, sub, times, toInt } from "../math/simd";

const LAST_ENTRY = 1023;
/** The table starts where the power reaches this, so a tight highlight gets as many entries as a broad one. */
const MIN_POWER: f64 = 1.0 / 4096;

/** A lookup table of S^shininess for S from `minS` to 1. The shininess must be above zero. */
@unmanaged
export class PowerTable {
  entries: Floats;
  minS: f32;
  invRange: f32;

  @inline at(S: v128): v128 {
    const index = toInt(times(saturate(times(sub(S, splat(this.minS)), this.invRange)), f32(LAST_ENTRY)));
    const entries = this.entries;
    return f32x4(entries[intX(index)], entries[intY(index)], entries[intZ(index)], entries[intW(index)]);
  }
}

export function createPowerTable(shininess: f32): PowerTable {
  const table = create<PowerTable>();
  table.minS = f32(MIN_POWER ** (1 / f64(shininess)));
  table.invRange = 1 / (1 - table.minS);
  table.entries = values<f32>(LAST_ENTRY + 1);
  const step = splat((1 - table.minS) / f32(LAST_ENTRY));
  for (let i = 0; i <= LAST_ENTRY; i += 4) {
    const S = madd(add(splat(f32(i)), LANE_INDICES), step, splat(table.minS));
    table.entries.store4(i, power(S, splat(shininess)));
  }
  table.entries[0] = 0;
  return table;
}
