/** Surface colours, from the presentation entities of ISO 10303-46. */

import { append } from "../../files/side-files.js";
import { cached } from "../../parsing/cached.js";
import type { Rgba, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { type ExchangeFile, entities, real, type Value } from "./exchange-file.js";

const PREDEFINED = new Map<string, Vec3>([
  ["black", [0, 0, 0]],
  ["red", [1, 0, 0]],
  ["green", [0, 1, 0]],
  ["blue", [0, 0, 1]],
  ["yellow", [1, 1, 0]],
  ["magenta", [1, 0, 1]],
  ["cyan", [0, 1, 1]],
  ["white", [1, 1, 1]],
]);
/** A surface style has fewer entities than this. */
const MAX_STYLE_ENTITIES = 64;

/** A colour for `item` where it is reached through all of `path`. */
export interface Override {
  path: string[];
  /** Without it, the whole component. */
  item?: Value;
  color: Rgba;
}

export class Styles {
  /** By item or representation. Equal colours are one object. */
  readonly colors = new Map<Value, Rgba>();
  /** By the last entity of their path. */
  readonly overrides = new Map<string, Override[]>();
  private readonly palette = new Map<string, Rgba>();

  constructor(private readonly file: ExchangeFile) {
    const types = ["STYLED_ITEM", "OVER_RIDING_STYLED_ITEM", "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"];
    for (const styled of file.all(...types)) {
      const [, assignments, item, , contexts] = file.fields(styled);
      for (const assignment of entities(assignments)) {
        const [styles, context] = file.fields(assignment);
        const color = this.surfaceColor(entities(styles));
        if (!color) continue;
        const path = entities(contexts ?? [context]).filter((each) => !file.is(each, /_CONTEXT$/));
        const isWhole = file.is(item, /REPRESENTATION$|^MAPPED_ITEM$|^AXIS2_PLACEMENT_3D$/);
        if (path.length > 0) append(this.overrides, path[path.length - 1], { path, color, ...(!isWhole && { item }) });
        // A style whose context is the item's own representation holds for every use.
        if (path.length === 0 || (!contexts && !isWhole && !this.colors.has(item))) this.colors.set(item, color);
      }
    }
  }

  private surfaceColor(styles: string[]): Rgba | undefined {
    const { file } = this;
    const usages = styles.filter((style) => file.is(style, /^SURFACE_STYLE_USAGE$/));
    const front = usages.find((usage) => file.fields(usage)[0] !== ".NEGATIVE.") ?? usages[0];
    let visits = 0;
    const enters = (entity: string): boolean => visits++ < MAX_STYLE_ENTITIES && !file.is(entity, /^CURVE_STYLE$/);
    const found = front ? [...file.closure([front], enters)] : [];
    const first = (type: RegExp): Value[] => file.fields(found.find((entity) => file.is(entity, type)));
    const rgb = this.rgb(first(/^FILL_AREA_STYLE_COLOUR$/)[1]) ?? this.rgb(first(/^SURFACE_STYLE_RENDERING/)[1]);
    if (!rgb) return undefined;
    const [r, g, b] = rgb.map((value) => srgbToLinear(clamp(value)));
    const color: Rgba = [r, g, b, 1 - clamp(real(first(/^SURFACE_STYLE_TRANSPARENT$/)[0]))];
    return cached(this.palette, color.join(), () => color);
  }

  private rgb(colour: Value | undefined): Vec3 | undefined {
    const [name, r, g, b] = this.file.fields(colour);
    if (this.file.is(colour, /^COLOUR_RGB$/)) return [real(r), real(g), real(b)];
    return PREDEFINED.get(this.file.text(name).toLowerCase());
  }
}

function clamp(value: number): number {
  return Math.min(1, Math.max(0, value));
}
