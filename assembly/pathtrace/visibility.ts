// What a path's ray hits, and how much light a shadow ray lets through. Both see the same surfaces, as multiple
// importance sampling needs.
import { isCloser, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { traverse } from "../bvh/traverse";
import { DELTA_PDF } from "../lights/light-sample";
import { anyTrue, mix, mul, ONE, splat, ZERO } from "../math/simd";
import { AlphaMode, materials } from "../scene/material";
import { world } from "../scene/world";
import { opacityOnRay } from "../shade/opacity";
import { isPane, paneTransmittance } from "./pane";
import { Path } from "./path";

/** A culled face that is hit all the same counts as this much further, so that its twin, which faces the ray, wins. */
const BEHIND_TWIN: f32 = 1.000001;
/** After this many blended surfaces, the next counts as opaque. Each costs a traversal. */
const MAX_BLENDED_LAYERS = 256;

@unmanaged
class NextHit {
  triangle: i32;
  /** Hits up to this one, in order of t and then of index, were passed through. */
  passedT: f32;
  passedTriangle: i32;
  cullsBackFaces: bool;
  isInSolid: bool;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, isBackFace: bool): bool {
    if (t > ray.tMax) return false;
    const material = materials[world.materialOf(triangle)];
    if (isBackFace && material.cullsBackFaces && !(this.isInSolid && material.transmission > 0)) {
      if (this.cullsBackFaces) return false;
      t *= BEHIND_TWIN;
    }
    if (t < this.passedT || (t === this.passedT && triangle <= this.passedTriangle)) return false;
    if (!isCloser(ray, triangle, t, this.triangle)) return false;
    if (material.alphaMode === AlphaMode.Mask && opacityOnRay(material, triangle, ray.O, ray.D) === 0) return false;
    ray.tMax = t;
    this.triangle = triangle;
    return false;
  }
}

@unmanaged
class Shadow {
  transmittance: v128;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, _isBackFace: bool): bool {
    if (t >= ray.tMax) return false;
    const material = materials[world.materialOf(triangle)];
    let passed = material.transmission > 0 && isPane(material) ? paneTransmittance(material, triangle, ray) : ZERO;
    if (material.alphaMode !== AlphaMode.Opaque)
      passed = mix(ONE, passed, splat(opacityOnRay(material, triangle, ray.O, ray.D)));
    this.transmittance = mul(this.transmittance, passed);
    return !anyTrue(this.transmittance);
  }
}

const ray = changetype<Ray>(memory.data(offsetof<Ray>(), 16));
const next = changetype<NextHit>(memory.data(offsetof<NextHit>(), 16));
const shadow = changetype<Shadow>(memory.data(offsetof<Shadow>(), 16));

/**
 * Gives the triangle at which the path's ray stops, or NO_HIT, and lowers `path.t` to it. A blended surface stops the
 * ray with a chance of its alpha. Back faces are culled only in what the camera sees sharply: they still cast shadows.
 */
export function findHit(path: Path): i32 {
  next.cullsBackFaces = path.isSharp && path.pdf === DELTA_PDF;
  next.isInSolid = path.isInSolid;
  next.passedT = 0;
  let transmittance: f32 = 1;
  ray.set(path.O, path.D, path.t);
  ray.ignored = path.leftTriangle;
  for (let layer = 0; ; layer++) {
    next.triangle = NO_HIT;
    traverse<NextHit>(ray, next, true);
    const triangle = next.triangle;
    if (triangle === NO_HIT || !world.hasLayers || layer === MAX_BLENDED_LAYERS) break;
    const material = materials[world.materialOf(triangle)];
    if (material.alphaMode !== AlphaMode.Blend) break;
    transmittance *= 1 - opacityOnRay(material, triangle, ray.O, ray.D);
    if (transmittance <= path.uAlpha) break;
    next.passedT = ray.tMax;
    next.passedTriangle = triangle;
    ray.tMax = path.t;
  }
  path.t = ray.tMax;
  return next.triangle;
}

/**
 * The share of each colour that gets from a triangle's point O to O + tMax · D. Glass stops it, since refracted paths
 * bring that light, unless it is a pane.
 */
export function transmittanceAlong(triangle: i32, O: v128, D: v128, tMax: f32): v128 {
  ray.set(O, D, tMax);
  ray.ignored = triangle;
  shadow.transmittance = ONE;
  traverse<Shadow>(ray, shadow, false);
  return shadow.transmittance;
}
