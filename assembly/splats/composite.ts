// Lays a band of blended splats over the finished picture.
//
// Captures are trained by blending sRGB numbers, so splats go over the picture's numbers as they are, and not through
// the film's sums of linear light.

import { Film, writePixels } from "../film/film";
import { packPixels, unpackChannel } from "../film/pixels";
import { toneMap } from "../film/tone-map";
import {
  add,
  and,
  anyTrue,
  div,
  LANE_INDICES,
  lt,
  madd,
  max,
  mul,
  ONE,
  saturate,
  select,
  splat,
  sub,
} from "../math/simd";
import { decodeSrgb, encodeSrgb } from "../math/srgb";
import { Vec3 } from "../math/vec3";
import { renderOptions } from "../scene/options";
import { Band } from "./band";

const MIN_ALPHA: f32 = 1e-6;

const C = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** `isLinear` says whether the band holds linear light. */
export function compositeBand(band: Band, film: Film, isLinear: bool): void {
  const width = band.width;
  const stride = band.stride;
  const mapsTone = renderOptions.toneMapsUnlit && renderOptions.adjustsTone;
  const converts = mapsTone || isLinear === film.isSrgb;
  for (let y = band.top; y < band.bottom; y++) {
    const row = band.row(y);
    const out = film.picture.from(y * width);
    for (let x = 0; x < width; x += 4) {
      const T = row.load4(x);
      const isCovered = and(lt(T, ONE), lt(LANE_INDICES, splat(f32(width - x))));
      if (!anyTrue(isCovered)) continue;
      C.set(row.load4(x + stride), row.load4(x + 2 * stride), row.load4(x + 3 * stride));
      if (converts) convert(sub(ONE, T), isLinear, mapsTone, film.isSrgb);
      const under = out.load4(x);
      writePixels(out.from(x), select(isCovered, over(under, T), under), width - x);
      film.hasContent = true;
    }
  }
}

/** `C` over four pixels. @inline */
function over(under: v128, T: v128): v128 {
  const weight = mul(T, unpackChannel(under, 3));
  const alpha = add(sub(ONE, T), weight);
  const invAlpha = div(ONE, max(splat(MIN_ALPHA), alpha));
  return packPixels(
    saturate(mul(madd(unpackChannel(under, 0), weight, C.x), invAlpha)),
    saturate(mul(madd(unpackChannel(under, 1), weight, C.y), invAlpha)),
    saturate(mul(madd(unpackChannel(under, 2), weight, C.z), invAlpha)),
    alpha,
  );
}

/** Takes `C`, which is premultiplied, through linear light to the picture's transfer curve. */
function convert(alpha: v128, isLinear: bool, mapsTone: bool, toSrgb: bool): void {
  C.setScaled(C.x, C.y, C.z, div(ONE, max(splat(MIN_ALPHA), alpha)));
  if (!isLinear) C.set(decodeSrgb(C.x), decodeSrgb(C.y), decodeSrgb(C.z));
  if (mapsTone) toneMap(C);
  C.set(saturate(C.x), saturate(C.y), saturate(C.z));
  if (toSrgb) C.set(encodeSrgb(C.x), encodeSrgb(C.y), encodeSrgb(C.z));
  C.setScaled(C.x, C.y, C.z, alpha);
}
