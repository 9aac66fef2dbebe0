import type { XmlElement } from "../../parsing/xml/tree.js";
import type { Matrix, ModelCamera } from "../../scene/model.js";

const HALF_DEGREE = Math.PI / 360;

/** A camera gives its horizontal extent, its vertical one, or either with an aspect ratio, or both. */
export function readCamera(camera: XmlElement, node: XmlElement, matrix: Matrix): ModelCamera | undefined {
  const technique = camera.child("optics")?.child("technique_common");
  const perspective = technique?.child("perspective");
  const optics = perspective ?? technique?.child("orthographic");
  const positive = (name: string): number | undefined => {
    const value = optics?.child(name)?.number() ?? 0;
    return value > 0 && value < Infinity ? value : undefined;
  };
  const tangent = (degrees = 180): number | undefined => (degrees < 180 ? Math.tan(degrees * HALF_DEGREE) : undefined);
  const [x, y] = perspective
    ? ["xfov", "yfov"].map(positive).map((fov) => tangent(fov))
    : ["xmag", "ymag"].map(positive);
  const aspectRatio = x && y ? x / y : positive("aspect_ratio");
  const halfHeight = y ?? (x && x / (aspectRatio ?? 1));
  if (!halfHeight) return undefined;
  return {
    name: camera.attribute("name") || node.attribute("name") || camera.attribute("id"),
    matrix,
    lens: perspective ? { fov: Math.atan(halfHeight) / HALF_DEGREE } : { height: 2 * halfHeight },
    aspectRatio,
    near: positive("znear"),
    far: positive("zfar"),
  };
}
