// The least and greatest of an array's values. The host passes a long array in pieces.

export function highestIndex(indices: usize, count: u32): f64 {
  const end = indices + 4 * count;
  let lanes = i32x4.splat(0);
  let at = indices;
  for (; at + 16 <= end; at += 16) lanes = i32x4.max_u(lanes, v128.load(at));
  for (; at < end; at += 4) lanes = i32x4.max_u(lanes, v128.load32_zero(at));
  lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f64(max<u32>(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1)));
}

/** Widens `box`, which is the least x, y and z and then the greatest, to hold the finite coordinates of some points. */
export function widenBox(box: usize, points: usize, count: u32): void {
  for (let axis: u32 = 0; axis < 3; axis++) {
    let least = load<f64>(box + 8 * axis);
    let greatest = load<f64>(box + 8 * axis, 24);
    for (let at = points + 8 * axis; at < points + 24 * count; at += 24) {
      const value = load<f64>(at);
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
    store<f64>(box + 8 * axis, least);
    store<f64>(box + 8 * axis, greatest, 24);
  }
}
