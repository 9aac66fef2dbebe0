/** Finds the parts that no camera could see, so that they are not framed and cast no shadow. */
import type { DecodedImage } from "../images/index.js";
import { elementCount } from "../mesh/counts.js";
import type { Image, Material, Matrix, Mesh, Part, Texture, Vec3 } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import { cross, dot, length, subtract, times } from "../scene/vector.js";

/** What rounding leaves of a volume or an area that a scale of zero has flattened, as a share of the whole. */
const ROUNDING = 1e-12;

export function showsMaterials({ shading }: Scene): boolean {
  return shading !== "wireframe" && shading !== "normals" && shading !== "depth";
}

/** A texture that is not among `images` counts as opaque. */
export function visibleParts(scene: Scene, parts: Part[], images = new Map<Image, DecodedImage>()): Part[] {
  // Overlays and the unlit views draw a surface whatever its alpha.
  const readsAlpha = showsMaterials(scene) && scene.overlay.length === 0;
  const vertexAlpha = memoize(maxVertexAlpha);
  const channelMaxima = memoize(maxOfEachChannel);
  const texelAlpha = (texture: Texture | undefined, isOpacityMap: boolean): number => {
    const image = texture && images.get(texture.image);
    if (!image || texture.levels || (image.isOpaque && !isOpacityMap)) return 1;
    const channel = isOpacityMap ? (texture.channel ?? (image.isOpaque ? "g" : "a")) : "a";
    return channelMaxima(image)["rgba".indexOf(channel)] / 255;
  };
  const isTransparent = ({ mesh, material }: Part): boolean => {
    if (!readsAlpha || material.alphaMode === "opaque") return false;
    const { color, opacity } = material.textures;
    const varying = mesh.kind ? 1 : vertexAlpha(mesh) * texelAlpha(color, false) * texelAlpha(opacity, true);
    return hides(material, material.color[3] * varying);
  };
  return parts.filter((part) => !isTransparent(part) && !isCollapsed(part));
}

function hides({ alphaMode, alphaCutoff }: Material, alpha: number): boolean {
  return alphaMode === "mask" ? Math.fround(alpha) < Math.fround(alphaCutoff) : alpha <= 0;
}

function maxVertexAlpha({ colors }: Mesh): number {
  if (!colors) return 1;
  let max = 0;
  for (let at = 3; at < colors.length && max < 1; at += 4) if (colors[at] > max) max = colors[at];
  return max;
}

function maxOfEachChannel({ pixels, channels }: DecodedImage): number[] {
  return [0, 1, 2, 3].map((offset) => {
    let max = offset < channels ? 0 : 255;
    for (let at = offset; at < pixels.length && max < 255; at += channels) max = Math.max(max, pixels[at]);
    return max;
  });
}

/** Whether the matrix leaves lines and points in one place, or triangles with no area. A flattened solid still shows. */
function isCollapsed({ mesh, matrix }: Part): boolean {
  if (keepsVolume(matrix)) return false;
  const axes = [0, 4, 8].map((at) => matrix.slice(at, at + 3) as Vec3);
  const largest = Math.max(...axes.flat().map(Math.abs));
  if (largest === 0) return true;
  // A matrix that is out of range is reported when the part is placed.
  if (mesh.kind || !Number.isFinite(largest)) return false;
  const [x, y, z] = axes.map((axis) => times(axis, 1 / largest));
  return !keepsArea(mesh, [cross(y, z), cross(z, x), cross(x, y)]);
}

function keepsVolume(m: Matrix): boolean {
  const x: Vec3 = [m[0], m[1], m[2]];
  const y: Vec3 = [m[4], m[5], m[6]];
  const z: Vec3 = [m[8], m[9], m[10]];
  return dot(x, cross(y, z)) ** 2 > ROUNDING ** 2 * dot(x, x) * dot(y, y) * dot(z, z);
}

/** A matrix's cofactors take the cross product of two edges to that of the transformed edges. */
function keepsArea(mesh: Mesh, [x, y, z]: Vec3[]): boolean {
  const { positions, indices } = mesh;
  const position = (corner: number): Vec3 => {
    const at = 3 * (indices?.[corner] ?? corner);
    return [positions[at], positions[at + 1], positions[at + 2]];
  };
  if (length(x) + length(y) + length(z) <= ROUNDING) return false;
  for (let corner = 0, end = 3 * elementCount(mesh); corner < end; corner += 3) {
    const first = position(corner);
    const normal = cross(subtract(position(corner + 1), first), subtract(position(corner + 2), first));
    const transformed = [0, 1, 2].map((k) => dot([x[k], y[k], z[k]], normal)) as Vec3;
    if (length(transformed) > ROUNDING * length(normal)) return true;
  }
  return false;
}

function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}
