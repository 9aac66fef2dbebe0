// Fast Phong shading for a batch of fragments from any triangles. Each triangle's series are computed on first use,
// and evaluated directly. The scan-line engine steps the same series by forward differences.

import { projectVertices } from "../geometry/project";
import { allocate, create } from "../math/arena";
import { Floats, lanesOf, Values, Vectors, zeros } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { isNull } from "../math/none";
import { add, and, gt, madd, max, mul, splat, times, ZERO } from "../math/simd";
import { TaylorSeries } from "../math/taylor";
import { Light, LightKind, lights } from "../scene/light";
import { Material, materialCount, Reflection } from "../scene/material";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { hasEnvironment } from "./environment";
import { evaluateIndirect, illuminate } from "./illuminate";
import { createPowerTable, PowerTable } from "./power-table";
import { interpolateNormals } from "./surface";
import { computeSeries, lightGroups, MAX_SERIES_LIGHTS, TriangleSeries } from "./triangle-series";

/** The size of the direct-mapped cache: more triangles than a scan line usually crosses. */
const CACHED_TRIANGLES = 4096;
/** Above this, single precision cannot resolve the cosines within a highlight. */
const MAX_SHININESS: f32 = 100_000;

const diffuseTerms = changetype<Floats>(memory.data(16, 16));
const specularTerms = changetype<Floats>(memory.data(16, 16));

/** The light's intensity divided by its constant attenuation. @inline */
export function constantIntensity(light: Light): v128 {
  return light.kind === LightKind.Directional ? light.I : times(light.I, 1 / xOf(light.attenuation));
}

@unmanaged
export class FastPhong {
  view: View;
  projected: Vectors;
  cache: usize;
  seriesBytes: usize;
  /** One for each material, made on first use. */
  powerTables: Values<PowerTable>;
  lightsAreConstant: bool;

  supports(material: Material): bool {
    const isPhong = material.reflection === Reflection.Phong || material.reflection === Reflection.Blinn;
    return this.lightsAreConstant && isPhong && material.shininess > 0 && material.shininess <= MAX_SHININESS;
  }

  powerTable(triangle: i32, material: Material): PowerTable {
    const index = world.materialOf(triangle);
    if (isNull(this.powerTables[index])) this.powerTables[index] = createPowerTable(material.shininess);
    return this.powerTables[index];
  }

  /** The result is a cache slot, which the next call may overwrite. */
  @inline seriesOf(triangle: i32, material: Material): TriangleSeries {
    const series = this.slot(triangle & (CACHED_TRIANGLES - 1));
    if (series.triangle !== triangle) {
      series.triangle = triangle;
      series.isUsable = i32(
        computeSeries(
          series,
          this.view,
          this.projected,
          this.powerTable(triangle, material),
          material.reflection === Reflection.Blinn,
        ),
      );
    }
    return series;
  }

  @inline slot(index: i32): TriangleSeries {
    return changetype<TriangleSeries>(this.cache + usize(index) * this.seriesBytes);
  }

  /** Sets I from x, y and the colour. Fragments with no usable series are shaded exactly, in the scratch batch `exact`. */
  shade(batch: Batch, exact: Batch): void {
    const material = batch.material;
    const powers = this.powerTable(batch.first.triangleLanes[0], material);
    let exactFragments: u64 = 0;
    if (hasEnvironment()) interpolateNormals(batch);
    evaluateIndirect(batch);
    for (let fragment = 0; fragment < batch.count; fragment++) {
      const packet = batch.packetOf(fragment);
      const series = this.seriesOf(packet.triangleLanes[fragment & 3], material);
      if (series.isUsable) this.addLights(packet, fragment & 3, material, series, powers);
      else exactFragments |= u64(1) << fragment;
    }
    if (exactFragments === 0) return;

    exact.copy(batch);
    interpolateNormals(exact);
    illuminate(exact, false);
    for (; exactFragments !== 0; exactFragments &= exactFragments - 1) {
      const fragment = i32(ctz(exactFragments));
      batch.packetOf(fragment).I.setLane(fragment & 3, exact.packetOf(fragment).I.lane(fragment & 3));
    }
  }

  @inline private addLights(
    packet: Packet,
    lane: i32,
    material: Material,
    series: TriangleSeries,
    powers: PowerTable,
  ): void {
    const x = splat(lanesOf<Packet, f32>(packet, offsetof<Packet>("x"))[lane] - series.x);
    const y = splat(lanesOf<Packet, f32>(packet, offsetof<Packet>("y"))[lane] - series.y);
    let diffuse = ZERO;
    let specular = ZERO;
    for (let i = 0; i < lights.length; i++) {
      if ((i & 3) === 0) {
        const NoL = series.NoL(i >> 2).at(x, y);
        v128.store(diffuseTerms.address, max(ZERO, NoL));
        v128.store(specularTerms.address, and(powers.at(series.S(i >> 2).at(x, y)), gt(NoL, ZERO)));
      }
      const I = constantIntensity(lights[i]);
      diffuse = madd(I, splat(diffuseTerms[i & 3]), diffuse);
      specular = madd(I, splat(specularTerms[i & 3]), specular);
    }
    packet.I.setLane(
      lane,
      add(packet.I.lane(lane), madd(packet.color.lane(lane), diffuse, mul(material.specular, specular))),
    );
  }
}

/** The series cannot model attenuation with distance, spot cones or shadows. */
function areLightsConstant(): bool {
  for (let i = 0; i < lights.length; i++) {
    const light = lights[i];
    const isAttenuated = yOf(light.attenuation) !== 0 || zOf(light.attenuation) !== 0;
    if (light.kind !== LightKind.Directional && (light.kind !== LightKind.Point || isAttenuated)) return false;
  }
  return lights.length <= MAX_SERIES_LIGHTS && !renderOptions.hasShadows;
}

export function createFastPhong(view: View): FastPhong {
  const fast = create<FastPhong>();
  fast.lightsAreConstant = areLightsConstant();
  if (!fast.lightsAreConstant) return fast;
  fast.view = view;
  fast.projected = projectVertices(view);
  fast.seriesBytes = offsetof<TriangleSeries>() + 2 * lightGroups() * offsetof<TaylorSeries>();
  fast.cache = allocate(CACHED_TRIANGLES, fast.seriesBytes);
  for (let i = 0; i < CACHED_TRIANGLES; i++) fast.slot(i).triangle = -1;
  fast.powerTables = zeros<PowerTable>(materialCount);
  return fast;
}
