// Finds what comes through the raster engines' glass, once its own surface is shaded.
//
// The nearest refracting glass at a sample reads the backdrop, and nothing behind it is shaded again. Any other glass is
// a tinted layer. Where only the background lies behind, part of the light comes from the environment instead, as it
// would along a bent ray. Without that, glass would vanish on a plain page.
import { Backdrop } from "../film/backdrop";
import { refractingLanes } from "../film/compositor";
import { create } from "../math/arena";
import { Vectors, values } from "../math/arrays";
import { wsOf, xOf, xsOf, yOf, zOf, zsOf } from "../math/lanes";
import {
  add,
  andNot,
  anyTrue,
  bitmask,
  div,
  gt,
  ILANE_INDICES,
  ieq,
  isplat,
  max,
  min,
  mix,
  mul,
  neg,
  ONE,
  saturate,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { SUBPIXELS } from "../scene/grid";
import { Material } from "../scene/material";
import { LinearForm, View } from "../scene/view";
import { BATCH_SIZE, Batch, Packet } from "../shade/batch";
import { hasEnvironment } from "../shade/environment";
import { indirectRadiance } from "../shade/indirect-light";
import { clampCosine, square } from "../shade/pbr/brdf";
import { channelIor } from "../shade/pbr/dispersion";
import { blurLevel, exitPoint, frosting } from "../shade/pbr/refraction";
import { thicknessAt } from "../shade/pbr/volume";

/** The environment's share of the transmitted light: this much at a silhouette... */
const SHARE_AT_SOLID_RIM: f32 = 0.9;
const SHARE_AT_THIN_RIM: f32 = 0.6;
/** ...and this much head-on, so that even a flat pane shows. */
const SHARE_HEAD_ON: f32 = 0.1;
/** Full frosting gives the environment, if there is one, this much of the rest. */
const SHARE_WHEN_FROSTED: f32 = 0.7;
/** Keeps an exit point behind the eye from landing on the wrong side of the picture. */
const MIN_DEPTH: f32 = 1e-9;

const point = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** What the backdrop shows: its premultiplied light, and 1 − its alpha, which dispersion makes differ by colour. */
const light = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const uncovered = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const remaining = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
/** One look-up's RGBA, for each lane. */
const seen = changetype<Vectors>(memory.data(4 * sizeof<v128>(), 16));

@unmanaged
export class Glass {
  view: View;
  /** Null if no glass in view refracts, and while the backdrop itself is drawn. */
  backdrop: Backdrop;
  /** For each fragment of the batch: the backdrop's light that comes through. It is tone-mapped already. */
  refracted: Vectors;
  /** For each fragment: the share of each colour that comes through from whatever is still to be blended behind. */
  remaining: Vectors;

  /** Fills `refracted` and `remaining`, and moves the environment's share from each packet's transmittance to its I. */
  transmit(batch: Batch): void {
    for (let first = 0; first < batch.count; first += 4) {
      const packet = batch.packetOf(first);
      const T = packet.transmittance;
      T.set(saturate(T.x), saturate(T.y), saturate(T.z));
      light.splat(ZERO);
      uncovered.splat(ONE);
      remaining.splat(ZERO);
      if (anyTrue(T.maxComponent)) this.transmitPacket(batch.material, packet);
      for (let lane = 0; lane < 4; lane++) {
        this.refracted[first + lane] = light.lane(lane);
        this.remaining[first + lane] = remaining.lane(lane);
      }
    }
  }

  private transmitPacket(material: Material, packet: Packet): void {
    const T = packet.transmittance;
    const refracts = refractingLanes(packet.weight);
    if (anyTrue(refracts)) this.readBackdrop(material, packet, refracts);
    light.multiply(T.x, T.y, T.z);

    const NoV = clampCosine(packet.N.dot(packet.V));
    const atRim = splat(material.pbr.isThin ? SHARE_AT_THIN_RIM : SHARE_AT_SOLID_RIM);
    const whenClear = mix(splat(SHARE_HEAD_ON), atRim, square(sub(ONE, square(NoV))));
    // The far side of solid or frosted glass must not veil what its near side shows.
    const isFarSide = material.refracts ? andNot(packet.isBack, refracts) : ZERO;
    const frosted = times(frosting(packet.roughness, material.ior), hasEnvironment() ? SHARE_WHEN_FROSTED : 0);
    const share = andNot(mix(whenClear, ONE, frosted), isFarSide);

    point.set(neg(packet.V.x), neg(packet.V.y), neg(packet.V.z));
    point.setAlong(point, packet.N, times(sub(NoV, ONE), 2 * (material.ior - 1)));
    point.setNormalized(point.x, point.y, point.z);
    indirectRadiance(packet.roughness, point);
    const r = mul(share, uncovered.x);
    const g = mul(share, uncovered.y);
    const b = mul(share, uncovered.z);
    packet.I.add(mul(mul(point.x, T.x), r), mul(mul(point.y, T.y), g), mul(mul(point.z, T.z), b));
    remaining.setScaled(mul(T.x, uncovered.x), mul(T.y, uncovered.y), mul(T.z, uncovered.z), sub(ONE, share));
    T.multiply(sub(ONE, r), sub(ONE, g), sub(ONE, b));
  }

  /** Sets `light` and `uncovered`, in the lanes of a mask. */
  private readBackdrop(material: Material, packet: Packet, lanes: v128): void {
    let thickness = ZERO;
    for (let lane = 0; material.hasVolume && lane < 4; lane++)
      thickness = select(ieq(ILANE_INDICES, isplat(lane)), splat(thicknessAt(material.pbr, packet, lane)), thickness);
    thickness = min(splat(this.backdrop.maxThickness), thickness);

    this.lookUp(packet, channelIor(material, 1), thickness, lanes);
    light.gather(seen[0], seen[1], seen[2], seen[3]);
    const green = transparency();
    uncovered.set(green, green, green);
    if (!material.disperses) return;
    this.lookUp(packet, channelIor(material, 0), thickness, lanes);
    light.x = xsOf(seen[0], seen[1], seen[2], seen[3]);
    uncovered.x = transparency();
    this.lookUp(packet, channelIor(material, 2), thickness, lanes);
    light.z = zsOf(seen[0], seen[1], seen[2], seen[3]);
    uncovered.z = transparency();
  }

  /** Sets `seen` to the backdrop where each lane's ray leaves the glass. */
  private lookUp(packet: Packet, ior: f32, thickness: v128, lanes: v128): void {
    exitPoint(packet, ior, thickness, point);
    const view = this.view;
    const toPixels = div(splat(1 / SUBPIXELS), max(splat(MIN_DEPTH), apply(view.W, point)));
    const isSolid = gt(thickness, ZERO);
    const x = select(isSolid, ontoPicture(mul(apply(view.X, point), toPixels), view.grid.width), packet.x);
    const y = select(isSolid, ontoPicture(mul(apply(view.Y, point), toPixels), view.grid.height), packet.y);
    point.set(x, y, blurLevel(view, frosting(packet.roughness, ior)));
    for (let lane = 0; lane < 4; lane++) {
      const at = point.lane(lane);
      seen[lane] = bitmask(lanes) & (1 << lane) ? this.backdrop.sample(xOf(at), yOf(at), zOf(at)) : ZERO;
    }
  }
}

/** @inline */
function transparency(): v128 {
  return saturate(sub(ONE, wsOf(seen[0], seen[1], seen[2], seen[3])));
}

/** @inline */
function apply(form: LinearForm, P: Vec3): v128 {
  return add(P.dotVector(form.direction), splat(f32(form.d)));
}

/** From the picture's centre to its corner, and into it. NaN becomes 0. @inline */
function ontoPicture(fromCentre: v128, side: i32): v128 {
  return min(splat(f32(side)), max(ZERO, add(fromCentre, splat(0.5 * f32(side)))));
}

export function createGlass(view: View): Glass {
  const glass = create<Glass>();
  glass.view = view;
  glass.refracted = values<v128>(BATCH_SIZE);
  glass.remaining = values<v128>(BATCH_SIZE);
  return glass;
}
