/** Finds each triangle's colour or texture, from its paint, its properties and its slicer volume. */

import { ABSENT } from "../../parsing/xml/index.js";
import { advisory } from "../../scene/warnings.js";
import { NO_COLOR } from "./colors.js";
import type { MeshData } from "./mesh-data.js";
import type { ModelObject } from "./model-part.js";
import type { Properties, PropertyGroup } from "./properties.js";
import type { ReadState } from "./read-state.js";
import { filamentColor, type Project, type Volume } from "./slicer.js";

const NOTHING = new Uint32Array(0);
const UNKNOWN_PAINT = advisory("Some paint is left out, because the file does not give its filament's colour.");

export interface PropertySources {
  object: ModelObject;
  properties: Properties;
  project: Project;
  volumes: Volume[];
  state: ReadState;
}

/** A cursor over the triangles, to be moved in rising order. */
export class TriangleProperties {
  /** Set if the triangle is textured. */
  textured?: PropertyGroup;
  /** For each corner: its index in `textured`, or else its packed colour. `NO_COLOR` means the instance's colour. */
  readonly corners = new Uint32Array(3);
  private readonly written: Uint32Array;
  private readonly paint: Uint32Array;
  private readonly volumes: Volume[];
  private nextVolume = 0;
  private groupId = ABSENT;
  private group?: PropertyGroup;
  private isTextured = false;
  private colors: Uint32Array = NOTHING;

  constructor(
    mesh: MeshData,
    private readonly sources: PropertySources,
  ) {
    this.written = mesh.properties?.view() ?? NOTHING;
    this.paint = mesh.paint?.view() ?? NOTHING;
    this.volumes = sources.volumes.toSorted((a, b) => a.first - b.first);
  }

  /** False if the triangle is not printed. */
  moveTo(triangle: number): boolean {
    const volume = this.volumeOf(triangle);
    if (volume?.isPrinted === false) return false;
    this.textured = undefined;
    const painted = triangle < this.paint.length ? this.paint[triangle] : 0;
    const paint = painted > 0 ? filamentColor(this.sources.project, painted) : NO_COLOR;
    if (painted > 0 && !this.sources.project.filaments[painted - 1]) this.sources.state.warn(UNKNOWN_PAINT);
    if (paint === NO_COLOR && this.takeProperties(triangle)) return true;
    const color = paint || (volume?.extruder ? filamentColor(this.sources.project, volume.extruder) : NO_COLOR);
    for (let corner = 0; corner < 3; corner++) this.corners[corner] = color;
    return true;
  }

  private volumeOf(triangle: number): Volume | undefined {
    for (const { volumes } = this; this.nextVolume < volumes.length; this.nextVolume++) {
      const volume = volumes[this.nextVolume];
      if (triangle <= volume.last) return triangle >= volume.first ? volume : undefined;
    }
    return undefined;
  }

  private takeProperties(triangle: number): boolean {
    const { object, state } = this.sources;
    const id = this.property(triangle, 0, object.pid);
    if (id === ABSENT) return false;
    if (id !== this.groupId) this.selectGroup(id);
    if (!this.group) return false;
    const first = this.property(triangle, 1, id === object.pid && object.pindex !== ABSENT ? object.pindex : 0);
    for (let corner = 0; corner < 3; corner++) {
      const index = this.property(triangle, corner + 1, first);
      if (index >= this.group.count) {
        state.warn(`Object ${object.id} uses properties past the end of group ${id}, so they are left out.`);
        return false;
      }
      this.corners[corner] = this.isTextured ? index : this.colors[index];
      if (!this.isTextured && this.corners[corner] === NO_COLOR) return false;
    }
    if (this.isTextured) this.textured = this.group;
    return true;
  }

  private property(triangle: number, field: number, fallback: number): number {
    const value = 4 * triangle < this.written.length ? this.written[4 * triangle + field] : ABSENT;
    return value === ABSENT ? fallback : value;
  }

  private selectGroup(id: number): void {
    this.groupId = id;
    this.group = this.sources.properties.groups.get(id);
    if (!this.group) this.sources.state.warn(`Property group ${id} is not defined, so its colours are left out.`);
    this.isTextured = this.group?.texture?.() !== undefined;
    this.colors = this.group?.surfaceColors() ?? NOTHING;
  }
}
