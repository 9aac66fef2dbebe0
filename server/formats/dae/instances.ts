/** The parts that an `instance_geometry` or `instance_controller` stands for. */

import { skinSurface } from "../../mesh/skin.js";
import { toParts } from "../../mesh/surface/parts.js";
import type { Surface } from "../../mesh/surface/surface.js";
import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY, invert, multiply } from "../../scene/matrix.js";
import type { Matrix, Part } from "../../scene/model.js";
import type { Animations } from "./animations.js";
import { conversion } from "./asset.js";
import { readMorph, readSkin } from "./controllers.js";
import type { Document } from "./document.js";
import { type Binding, Geometry, type Morph } from "./geometry.js";
import type { Materials } from "./materials.js";
import type { Nodes } from "./nodes.js";

const MAX_CONTROLLERS = 8;

export class Instances {
  private readonly geometries = new Map<XmlElement, Geometry | undefined>();
  /** For each geometry, its parts under each set of bindings. */
  private readonly shared = new Map<XmlElement, Map<string, Part[]>>();

  constructor(
    private readonly document: Document,
    private readonly nodes: Nodes,
    private readonly materials: Materials,
    private readonly animations: Animations,
    private readonly limits: Limits,
  ) {}

  ofGeometry(instance: XmlElement): Part[] {
    const element = this.document.instanced("geometry", instance);
    if (!element) return [];
    const bindings = this.materials.bindings(instance, this.geometry(element)?.symbols);
    const known = cached(this.shared, element, () => new Map<string, Part[]>());
    const key = JSON.stringify([...bindings]);
    const parts = cached(known, key, () => this.toParts(this.surfaces(element, bindings, [])));
    return placed(parts, conversion(this.document, instance, element));
  }

  unplaced(geometry: XmlElement): Part[] {
    return this.toParts(this.surfaces(geometry, new Map(), []));
  }

  /** `holder` is the place in the scene of the node that has the instance. */
  ofController(instance: XmlElement, holder: Matrix): Part[] {
    const { document } = this;
    const controller = document.instanced("controller", instance);
    const { element, steps } = this.unwind(controller);
    if (!element) return [];
    const morphs = steps
      .filter(({ name }) => name === "morph")
      .map((morph) =>
        readMorph(document, morph, this.animations, (id) => this.geometry(document.find("geometry", morph, id))),
      );
    const surfaces = this.surfaces(element, this.materials.bindings(instance, this.geometry(element)?.symbols), morphs);
    const [skin, ...inner] = steps.filter(({ name }) => name === "skin");
    if (inner.length > 0) document.warnings.push("Where a skin is on another skin, only the outer one is applied.");
    if (!skin || surfaces.length === 0) return placed(this.toParts(surfaces), conversion(document, instance, element));

    const blend = readSkin(document, skin, surfaces[0].positions.length / 3, holder, this.nodes.joints(instance));
    // The joints alone place a skin, so the place of its own node is undone.
    const undo = invert(holder);
    if (!undo) return [];
    return placed(this.toParts(surfaces.map((surface) => skinSurface(surface, blend))), undo);
  }

  /** The skins and morphs from the outermost in, and the geometry that they end in. */
  private unwind(first: XmlElement | undefined): { element?: XmlElement; steps: XmlElement[] } {
    const steps: XmlElement[] = [];
    for (let controller = first; controller; ) {
      const step = controller.child("skin") ?? controller.child("morph");
      if (!step) throw controller.problem("has neither a skin nor a morph");
      if (steps.includes(step)) throw step.problem("is its own source");
      if (steps.push(step) > MAX_CONTROLLERS) throw step.problem(`is past the limit of ${MAX_CONTROLLERS} in a chain`);
      const url = step.attribute("source");
      controller = this.document.find("geometry", step, url) ? undefined : this.document.find("controller", step, url);
      if (!controller) return { element: this.document.instanced("geometry", step, "source"), steps };
    }
    return { steps };
  }

  private geometry(element: XmlElement | undefined): Geometry | undefined {
    if (!element) return undefined;
    return cached(this.geometries, element, () => {
      const mesh = element.child("mesh");
      if (mesh) return new Geometry(this.document, mesh);
      const name = quote(element.attribute("name") ?? element.attribute("id") ?? "");
      this.document.warnings.push(`The geometry ${name} is not drawn: only meshes are, not splines or B-reps.`);
      return undefined;
    });
  }

  private surfaces(element: XmlElement, bindings: Map<string, Binding>, morphs: Morph[]): Surface[] {
    const bind = (symbol: string): Binding => bindings.get(symbol) ?? this.materials.unbound(element, symbol, bindings);
    const morph: Morph = (semantic, base) => morphs.reduceRight((values, step) => step(semantic, values), base);
    return this.geometry(element)?.surfaces(bind, morph) ?? [];
  }

  private toParts(surfaces: Surface[]): Part[] {
    return toParts(surfaces, (number, mesh) => this.materials.materialFor(number, mesh), this.limits);
  }
}

function placed(parts: Part[], matrix: Matrix): Part[] {
  return matrix === IDENTITY ? parts : parts.map((part) => ({ ...part, matrix: multiply(matrix, part.matrix) }));
}
