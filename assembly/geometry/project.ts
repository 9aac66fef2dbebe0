// Projects vertices to the screen. A screen vertex is one vector, with x and y in sub-pixels from the top left:
//
//     │ x: i32 │ y: i32 │ invW: f32 │ outcode: i32 │
import { Vectors, values } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  andNot,
  div,
  dot3,
  gt,
  iadd,
  isplat,
  lt,
  mul,
  ONE,
  or,
  splat,
  sub,
  toInt,
  ZERO,
} from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { LinearForm, View } from "../scene/view";
import { world } from "../scene/world";

/**
 * Triangles are clipped only where they reach this far from the picture's centre: about 16,000 pixels.
 * Within it, `toInt` can round coordinates, and edge functions over a tile fit 32 bits.
 */
export const GUARD_BAND = f32((1 << 22) - (1 << 12));

// Outcodes. A vertex with any of them has no screen position.
export const BEFORE_NEAR = 1;
export const PAST_FAR = 2;
const PAST_GUARD_BAND = 4;

/** @inline */
function apply(row: LinearForm, x: v128, y: v128, z: v128): v128 {
  return add(dot3(splat(f32(row.a)), splat(f32(row.b)), splat(f32(row.c)), x, y, z), splat(f32(row.d)));
}

/** The screen vertex of each vertex of the world. The result is cached in the view. */
export function projectVertices(view: View): Vectors {
  if (view.projected.exists) return view.projected;
  const projected = values<v128>(world.vertexCount);
  view.projected = projected;
  const positions = world.positions;
  const centreX = isplat(view.grid.width << (SUBPIXEL_BITS - 1));
  const centreY = isplat(view.grid.height << (SUBPIXEL_BITS - 1));
  const range = splat(f32(view.depthRange));
  const invWAtNear = splat(f32(view.invWAtNear));

  for (let first = 0, end = world.vertexCount; first < end; first += 4) {
    const a = positions[first];
    const b = positions[first + 1];
    const c = positions[first + 2];
    const d = positions[first + 3];
    const x = xsOf(a, b, c, d);
    const y = ysOf(a, b, c, d);
    const z = zsOf(a, b, c, d);

    const T = apply(view.T, x, y, z);
    const perW = div(ONE, apply(view.W, x, y, z));
    const across = mul(apply(view.X, x, y, z), perW);
    const down = mul(apply(view.Y, x, y, z), perW);
    const invW = view.orthographic ? sub(invWAtNear, T) : perW;

    const isInGuardBand = and(lt(abs(across), splat(GUARD_BAND)), lt(abs(down), splat(GUARD_BAND)));
    const depthCode = or(and(isplat(BEFORE_NEAR), lt(T, ZERO)), and(isplat(PAST_FAR), gt(T, range)));
    const outcode = or(depthCode, andNot(isplat(PAST_GUARD_BAND), isInGuardBand));
    const screenX = iadd(toInt(across), centreX);
    const screenY = iadd(toInt(down), centreY);

    projected[first] = xsOf(screenX, screenY, invW, outcode);
    projected[first + 1] = ysOf(screenX, screenY, invW, outcode);
    projected[first + 2] = zsOf(screenX, screenY, invW, outcode);
    projected[first + 3] = wsOf(screenX, screenY, invW, outcode);
  }
  return projected;
}
