import type { ReadContext } from "../formats/format.js";
import type { Scene } from "../scene/schema.js";
import { add, length, times } from "../scene/vector.js";

export type Detail = Pick<ReadContext, "framedPixels" | "pixelSize">;

/** How finely the picture shows its models, for readers that choose their detail by it. */
export function detailOf({ width, height, camera, views, objects }: Scene): Detail {
  const viewsAcross = Array.isArray(views) ? Math.ceil(Math.sqrt(views.length)) : 1;
  const detail = { framedPixels: Math.min(width, height) / viewsAcross };
  // A scaled model's units are not the camera's.
  if (objects.some(({ transform }) => transform?.scale || transform?.matrix)) return detail;
  const distance = camera.position && length(add(camera.position, times(camera.target, -1)));
  const seen =
    camera.type === "orthographic" ? camera.height : distance && 2 * distance * Math.tan((camera.fov * Math.PI) / 360);
  return seen ? { ...detail, pixelSize: (viewsAcross * seen) / height } : detail;
}
