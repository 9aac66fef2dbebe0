/** Replaces each float x by eˣ, four at a time. NaN stays, and x is held to ±87, where the result is a normal float. */
export function exponentiate(values: usize, count: u32): void {
  for (let at = values, end = values + 4 * count; at < end; at += 16) {
    const x = f32x4.pmin(f32x4.pmax(v128.load(at), f32x4.splat(-87)), f32x4.splat(87));
    // eˣ = 2ⁿ · eʳ. ln 2 is taken in two parts, of which the first times n is exact.
    const n = f32x4.nearest(f32x4.mul(x, f32x4.splat(Mathf.LOG2E)));
    const coarse = f32x4.sub(x, f32x4.mul(n, f32x4.splat(0.693359375)));
    const r = f32x4.add(coarse, f32x4.mul(n, f32x4.splat(2.1219444e-4)));
    let series = f32x4.splat(1.0 / 720);
    series = horner(series, r, 1.0 / 120);
    series = horner(series, r, 1.0 / 24);
    series = horner(series, r, 1.0 / 6);
    series = horner(series, r, 0.5);
    series = horner(series, r, 1);
    series = horner(series, r, 1);
    const power = i32x4.shl(i32x4.add(i32x4.trunc_sat_f32x4_s(n), i32x4.splat(127)), 23);
    v128.store(at, f32x4.mul(series, power));
  }
}

function horner(sum: v128, r: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, r), f32x4.splat(coefficient));
}
