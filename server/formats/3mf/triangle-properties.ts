/** Finds each triangle's slicer volume, and the colour or layers that its properties give it. */

import { cached } from "../../parsing/cached.js";
import { ABSENT } from "../../parsing/xml/index.js";
import { FALLBACK_COLOR } from "../../scene/materials.js";
import { fromLinear, NO_COLOR, opaque } from "./colors.js";
import { isProduct, LayerStack } from "./layers.js";
import type { MeshData } from "./mesh-data.js";
import type { ModelObject } from "./model-part.js";
import type { Properties, PropertyGroup } from "./properties.js";
import type { ReadState } from "./read-state.js";
import type { Project, Volume } from "./slicer.js";

const NOTHING = new Uint32Array(0);

export interface PropertySources {
  object: ModelObject;
  properties: Properties;
  project: Project;
  volumes: Volume[];
  state: ReadState;
}

/** Decodes the textures that an object's layers blend. Call it before the object's surfaces are built. */
export async function decodeLayers(object: ModelObject, properties: Properties, state: ReadState): Promise<void> {
  const written = object.mesh?.properties?.view() ?? NOTHING;
  const ids = new Set([object.pid]);
  for (let at = 0; at < written.length; at += 4) ids.add(written[at]);
  for (const id of ids) {
    const layers = properties.groups.get(id)?.layers ?? [];
    if (!isProduct(layers)) for (const { group } of layers) await group.image?.()?.decode(state);
  }
}

/** A cursor over the triangles. It is quickest when moved in rising order. */
export class TriangleProperties {
  volume?: Volume;
  /** The packed colour of a triangle that has just one. `NO_COLOR` means its filament's. */
  color = NO_COLOR;
  /** Set, and loaded with the triangle, if it has a texture or a gradient. */
  stack?: LayerStack;
  private readonly written: Uint32Array;
  private readonly volumes: Volume[];
  private readonly stacks = new Map<PropertyGroup, LayerStack>();
  private readonly corners = new Uint32Array(3);
  private readonly blended = new Float64Array(3);
  private triangle = 0;
  private nextVolume = 0;
  private groupId = ABSENT;
  private selected?: LayerStack;

  constructor(
    mesh: MeshData,
    private readonly sources: PropertySources,
  ) {
    this.written = mesh.properties?.view() ?? NOTHING;
    this.volumes = sources.volumes.toSorted((a, b) => a.first - b.first);
  }

  /** False if the triangle is not printed. */
  moveTo(triangle: number): boolean {
    if (triangle < this.triangle) this.nextVolume = 0;
    this.triangle = triangle;
    this.volume = this.findVolume();
    if (this.volume?.isPrinted === false) return false;
    this.color = NO_COLOR;
    this.stack = undefined;
    const stack = this.select(this.readIndices());
    if (stack) this.take(stack);
    return true;
  }

  private findVolume(): Volume | undefined {
    for (const { volumes, triangle } = this; this.nextVolume < volumes.length; this.nextVolume++) {
      const volume = volumes[this.nextVolume];
      if (triangle <= volume.last) return triangle >= volume.first ? volume : undefined;
    }
    return undefined;
  }

  /**
   * Fills `corners`, and returns their group's id. Without p1 the triangle has its object's property, whatever its pid;
   * without p2 or p3, p1 holds for all of it.
   */
  private readIndices(): number {
    const { written, corners } = this;
    const { pid, pindex } = this.sources.object;
    const at = 4 * this.triangle;
    const own = at < written.length ? written[at] : ABSENT;
    if (at >= written.length || written[at + 1] === ABSENT) {
      corners[0] = corners[1] = corners[2] = pid === ABSENT || pindex === ABSENT ? 0 : pindex;
      return pid === ABSENT ? own : pid;
    }
    const hasAll = written[at + 2] !== ABSENT && written[at + 3] !== ABSENT;
    for (let corner = 0; corner < 3; corner++) corners[corner] = written[at + 1 + (hasAll ? corner : 0)];
    return own === ABSENT ? pid : own;
  }

  private select(id: number): LayerStack | undefined {
    if (id === ABSENT) return undefined;
    if (id === this.groupId) return this.selected;
    const group = this.sources.properties.groups.get(id);
    if (!group) this.sources.state.warn(`Property group ${id} is not defined, so its colours are left out.`);
    this.groupId = id;
    this.selected = group && cached(this.stacks, group, () => new LayerStack(group, this.objectColor()));
    return this.selected;
  }

  private take(stack: LayerStack): void {
    const { corners, blended } = this;
    const { group } = stack;
    if (Math.max(corners[0], corners[1], corners[2]) >= group.count) {
      const { object, state } = this.sources;
      state.warn(`Object ${object.id} uses properties past the end of group ${this.groupId}, so they are left out.`);
      return;
    }
    const colors = group.surfaceColors();
    const color = corners[0] < colors.length ? colors[corners[0]] : NO_COLOR;
    if (color !== NO_COLOR && color === colors[corners[1]] && color === colors[corners[2]]) this.color = color;
    else if (!stack.load(corners)) return;
    else if (stack.textured.length > 0 || stack.hasGradient()) this.stack = stack;
    else {
      stack.blend(0, 0, blended);
      this.color = fromLinear((channel) => blended[channel]);
    }
  }

  private objectColor(): number {
    const { object, properties } = this.sources;
    const group = properties.groups.get(object.pid);
    const [first] = group?.layers ?? [];
    const color = first?.group.layerColor(
      group?.indexIn(first.slot, object.pindex === ABSENT ? 0 : object.pindex) ?? 0,
    );
    return color ? opaque(color) : fromLinear((channel) => FALLBACK_COLOR[channel]);
  }
}
