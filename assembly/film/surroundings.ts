// What lies behind each position on the picture, when the background is the environment.
import { splatX, splatY, splatZ } from "../math/lanes";
import { madd, splat, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { surroundingsRadiance } from "../scene/surroundings";
import { View } from "../scene/view";
import { toneMap } from "./tone-map";

/** tan 15°. Parallel rays would all see one point of the environment, so it is seen through a lens of 30°. */
const ORTHOGRAPHIC_HALF_HEIGHT: f32 = 0.2679492;

/** The radiance behind four positions, in pixels from the top left. */
export function surroundingsRadianceAt(view: View, x: v128, y: v128, out: Vec3): void {
  const toLens = ORTHOGRAPHIC_HALF_HEIGHT / (f32(view.grid.height) * view.pixelSize * 0.5);
  const perX = view.orthographic ? times(view.originPerX, toLens) : view.directionPerX;
  const perY = view.orthographic ? times(view.originPerY, toLens) : view.directionPerY;
  const across = sub(x, splat(0.5 * f32(view.grid.width)));
  const down = sub(y, splat(0.5 * f32(view.grid.height)));
  out.set(
    madd(splatX(perY), down, madd(splatX(perX), across, splatX(view.forward))),
    madd(splatY(perY), down, madd(splatY(perX), across, splatY(view.forward))),
    madd(splatZ(perY), down, madd(splatZ(perX), across, splatZ(view.forward))),
  );
  surroundingsRadiance(out, out);
}

/** The same after the exposure and the tone curve, as the film's sums are. */
export function surroundingsAt(view: View, x: v128, y: v128, out: Vec3): void {
  surroundingsRadianceAt(view, x, y, out);
  toneMap(out);
}
