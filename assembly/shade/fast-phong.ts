// Fast Phong shading for scattered points: each triangle's series are made when first needed, and evaluated directly.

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

/** More than the triangles that one scan line usually crosses. */
const CACHED_TRIANGLES = 4096;
/** Past this, single precision cannot tell a highlight's cosines apart. */
const MAX_SHININESS: f32 = 100_000;

const diffuseTerms = changetype<Floats>(memory.data(16, 16));
const highlightTerms = changetype<Floats>(memory.data(16, 16));

/** The light's intensity with its constant attenuation. @inline */
export function constantIntensity(light: Light): v128 {
  return light.kind === LightKind.Directional ? light.I : times(light.I, 1 / xOf(light.attenuation));
}

@unmanaged
export class FastPhong {
  view: View;
  projected: Vectors;
  cache: usize;
  expansionBytes: usize;
  /** For each material, once it has been needed. */
  tables: Values<PowerTable>;
  lightsAreSteady: bool;

  supports(material: Material): bool {
    const isPhong = material.reflection === Reflection.Phong || material.reflection === Reflection.Blinn;
    return this.lightsAreSteady && isPhong && material.shininess > 0 && material.shininess <= MAX_SHININESS;
  }

  powerTable(triangle: i32, material: Material): PowerTable {
    const index = world.materialOf(triangle);
    if (isNull(this.tables[index])) this.tables[index] = createPowerTable(material.shininess);
    return this.tables[index];
  }

  /** It holds until the next call. */
  @inline seriesOf(triangle: i32, material: Material): TriangleSeries {
    const expansion = this.slot(triangle & (CACHED_TRIANGLES - 1));
    if (expansion.triangle !== triangle) {
      expansion.triangle = triangle;
      expansion.isUsable = i32(
        computeSeries(
          expansion,
          this.view,
          this.projected,
          this.powerTable(triangle, material),
          material.reflection === Reflection.Blinn,
        ),
      );
    }
    return expansion;
  }

  @inline slot(index: i32): TriangleSeries {
    return changetype<TriangleSeries>(this.cache + usize(index) * this.expansionBytes);
  }

  /** Sets I from x, y and the colour. Points whose triangle has no usable series are shaded exactly. */
  shade(batch: Batch, exact: Batch): void {
    const material = batch.material;
    const powers = this.powerTable(batch.first.triangleLanes[0], material);
    let exactPoints: u64 = 0;
    if (hasEnvironment()) interpolateNormals(batch);
    evaluateIndirect(batch);
    for (let point = 0; point < batch.count; point++) {
      const packet = batch.packetOf(point);
      const expansion = this.seriesOf(packet.triangleLanes[point & 3], material);
      if (expansion.isUsable) this.addLights(packet, point & 3, material, expansion, powers);
      else exactPoints |= u64(1) << point;
    }
    if (exactPoints === 0) return;

    exact.copy(batch);
    interpolateNormals(exact);
    illuminate(exact, false);
    for (; exactPoints !== 0; exactPoints &= exactPoints - 1) {
      const point = i32(ctz(exactPoints));
      batch.packetOf(point).I.setLane(point & 3, exact.packetOf(point).I.lane(point & 3));
    }
  }

  @inline private addLights(
    packet: Packet,
    lane: i32,
    material: Material,
    expansion: TriangleSeries,
    powers: PowerTable,
  ): void {
    const x = splat(lanesOf<Packet, f32>(packet, offsetof<Packet>("x"))[lane] - expansion.x);
    const y = splat(lanesOf<Packet, f32>(packet, offsetof<Packet>("y"))[lane] - expansion.y);
    let diffuse = ZERO;
    let highlight = ZERO;
    for (let i = 0; i < lights.length; i++) {
      if ((i & 3) === 0) {
        const NoL = expansion.NoL(i >> 2).at(x, y);
        v128.store(diffuseTerms.address, max(ZERO, NoL));
        v128.store(highlightTerms.address, and(powers.at(expansion.S(i >> 2).at(x, y)), gt(NoL, ZERO)));
      }
      const I = constantIntensity(lights[i]);
      diffuse = madd(I, splat(diffuseTerms[i & 3]), diffuse);
      highlight = madd(I, splat(highlightTerms[i & 3]), highlight);
    }
    packet.I.setLane(
      lane,
      add(packet.I.lane(lane), madd(packet.color.lane(lane), diffuse, mul(material.specular, highlight))),
    );
  }
}

/** The series have no term for a light that fades, has a cone or is blocked. */
function areLightsSteady(): bool {
  for (let i = 0; i < lights.length; i++) {
    const light = lights[i];
    const fades = yOf(light.attenuation) !== 0 || zOf(light.attenuation) !== 0;
    if (light.kind !== LightKind.Directional && (light.kind !== LightKind.Point || fades)) return false;
  }
  return lights.length <= MAX_SERIES_LIGHTS && !renderOptions.hasShadows;
}

export function createFastPhong(view: View): FastPhong {
  const fast = create<FastPhong>();
  fast.lightsAreSteady = areLightsSteady();
  if (!fast.lightsAreSteady) return fast;
  fast.view = view;
  fast.projected = projectVertices(view);
  fast.expansionBytes = offsetof<TriangleSeries>() + 2 * lightGroups() * offsetof<TaylorSeries>();
  fast.cache = allocate(CACHED_TRIANGLES, fast.expansionBytes);
  for (let i = 0; i < CACHED_TRIANGLES; i++) fast.slot(i).triangle = -1;
  fast.tables = zeros<PowerTable>(materialCount);
  return fast;
}
