/** The resources that colour triangles. Each is a list of colours, of texture coordinates, or of layers of those. */

import { IndexList } from "../../mesh/index-list.js";
import { nameKey, nameKeys, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { quote } from "../../scene/errors.js";
import type { Texture, Wrap } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import { fromLinear, NO_COLOR, opaque, parseColor, toLinear } from "./colors.js";
import type { ReadState } from "./read-state.js";
import { TextureImage } from "./texture-image.js";

const ELEMENT = nameKeys(
  "basematerials",
  "colorgroup",
  "texture2d",
  "texture2dgroup",
  "compositematerials",
  "multiproperties",
);
const DISPLAY = new Set(
  [
    "pbspeculardisplayproperties",
    "pbmetallicdisplayproperties",
    "pbspeculartexturedisplayproperties",
    "pbmetallictexturedisplayproperties",
    "translucentdisplayproperties",
  ].map(nameKey),
);
const ITEM = nameKeys("base", "color", "tex2coord", "composite", "multi");
const KEY = nameKeys("id", "color", "displaycolor", "texid", "u", "v", "matid", "matindices", "values");
const LAYER = nameKeys("pids", "pindices", "blendmethods");
const IMAGE = nameKeys("path", "tilestyleu", "tilestylev", "filter");
const WRAPS = new Map<string, Wrap>([
  ["mirror", "mirror"],
  ["clamp", "clamp"],
  ["none", "clamp"],
]);
const MAX_LAYERS = 16;

export class PropertyGroup {
  count = 0;
  /** Packed, one for each property, in a group of colours or materials. */
  readonly colors = new IndexList();
  /** Pairs, with v already flipped. */
  readonly uvs: number[] = [];
  /** Unpacks the image when first asked, since a file may hold textures that nothing uses. */
  image?: () => TextureImage | undefined;
  /** From the bottom. `slot` is the layer's place in each of `pindices`. */
  layers: { group: PropertyGroup; slot: number; multiplies: boolean }[] = [{ group: this, slot: 0, multiplies: false }];
  /** For `multiproperties`: each property's index in each layer. */
  pindices?: { list: IndexList; width: number };
  /** The images that its layers have been blended into, by the colours in them. */
  readonly baked = new Map<string, Texture | undefined>();
  private shown?: Uint32Array;
  private leaves?: boolean;

  /** Only a material can be see-through. Elsewhere alpha just says how a layer covers those below. */
  constructor(readonly isMaterial = false) {}

  indexIn(slot: number, property: number): number {
    return this.pindices ? this.pindices.list.at(property * this.pindices.width + slot) : property;
  }

  /** With its alpha as written. */
  layerColor(index: number): number {
    return index < this.colors.length ? this.colors.at(index) : NO_COLOR;
  }

  /** Whether any of its coordinates lie beyond an image that does not tile. */
  leavesImage(): boolean {
    const image = this.image?.();
    this.leaves ??= this.uvs.some((u, at, uvs) => at % 2 === 0 && image?.isOutside(u, uvs[at + 1]));
    return this.leaves;
  }

  /** For each property, or empty. An alpha of zero would hide the model, and comes from exporters that leave it unset. */
  surfaceColors(): Uint32Array {
    const isKept = (color: number): boolean => color === NO_COLOR || (this.isMaterial && (color & 255) !== 0);
    this.shown ??= this.colors.view().map((color) => (isKept(color) ? color : opaque(color)));
    return this.shown;
  }

  addColor(color: number): void {
    this.colors.push(color);
    this.count++;
  }
}

/** The property groups of one model part. Their ids are local to it. */
export class Properties {
  readonly groups = new Map<number, PropertyGroup>();
  private readonly textures = new Map<number, () => TextureImage | undefined>();

  constructor(private readonly state: ReadState) {}

  visit(tag: Tag): Visitor | undefined {
    switch (tag.name) {
      case ELEMENT.basematerials:
        return this.colorList(this.add(tag, true), ITEM.base, KEY.displaycolor);
      case ELEMENT.colorgroup:
        return this.colorList(this.add(tag), ITEM.color, KEY.color);
      case ELEMENT.texture2d:
        return this.texture(tag);
      case ELEMENT.texture2dgroup:
        return this.coordinates(tag);
      case ELEMENT.compositematerials:
        return this.composites(tag);
      case ELEMENT.multiproperties:
        return this.layers(tag);
      default:
        if (!DISPLAY.has(tag.name)) return undefined;
        return this.state.warn(advisory("Display properties, such as metal and translucency, are left out."));
    }
  }

  private source(id: number): PropertyGroup | undefined {
    const warning = `Property group ${id} is not defined, so it is left out of a mixture.`;
    return this.groups.get(id) ?? this.state.warn(advisory(warning));
  }

  private add(tag: Tag, isMaterial = false): PropertyGroup {
    const group = new PropertyGroup(isMaterial);
    this.groups.set(tag.index(KEY.id), group);
    return group;
  }

  private colorList(group: PropertyGroup, element: number, attribute: number): Visitor {
    return each(element, (tag) => {
      const text = tag.text(attribute);
      const color = parseColor(text);
      if (color === undefined && text) this.state.warn(`The colour ${quote(text)} is not #RRGGBB, so is not used.`);
      // Transparent black would equal `NO_COLOR`, so it gets one bit that cannot be seen.
      group.addColor(color === 0 ? 0x100 : (color ?? NO_COLOR));
    });
  }

  private texture(tag: Tag): undefined {
    const path = tag.text(IMAGE.path);
    const name = this.state.source.find(path, tag.partName);
    const styles = [IMAGE.tilestyleu, IMAGE.tilestylev].map((key) => tag.text(key).toLowerCase());
    const [wrapU, wrapV] = styles.map((style) => WRAPS.get(style));
    const isBounded = styles.map((style) => style === "none");
    const isPixelated = tag.text(IMAGE.filter).toLowerCase() === "nearest";
    let texture: TextureImage | undefined;
    this.textures.set(tag.index(KEY.id), () => {
      if (!name) return this.state.warn(`The texture ${quote(path)} is missing from the package.`);
      texture ??= new TextureImage({ image: this.state.image(name), wrapU, wrapV, isPixelated }, isBounded);
      return texture;
    });
  }

  private coordinates(tag: Tag): Visitor {
    const group = this.add(tag);
    const id = tag.index(KEY.texid);
    group.image = () => (this.textures.get(id) ?? (() => this.state.warn(`Texture ${id} is not defined.`)))();
    return each(ITEM.tex2coord, (item) => {
      group.uvs.push(item.number(KEY.u), 1 - item.number(KEY.v));
      group.count++;
    });
  }

  /** A mixture of materials shows as the mean of their colours and alphas, by their shares. */
  private composites(tag: Tag): Visitor {
    const base = this.source(tag.index(KEY.matid));
    const colors = tag
      .numbers(KEY.matindices)
      .map((index) => toLinear(base?.surfaceColors()[index] || opaque(NO_COLOR)));
    const group = this.add(tag, true);
    return each(ITEM.composite, (item) => {
      const written = item.numbers(KEY.values).slice(0, colors.length);
      const shares = written.some((share) => share > 0) ? written : colors.slice(0, MAX_LAYERS).map(() => 1);
      const total = shares.reduce((sum, share) => sum + share, 0);
      const mean = (channel: number): number =>
        shares.reduce((sum, share, at) => sum + share * colors[at][channel], 0) / total;
      group.addColor(base ? fromLinear(mean, mean(3)) : NO_COLOR);
    });
  }

  private layers(tag: Tag): Visitor {
    const sources = tag
      .numbers(LAYER.pids)
      .slice(0, MAX_LAYERS)
      .map((id) => this.source(id));
    const methods = tag.text(LAYER.blendmethods).toLowerCase().split(/\s+/);
    const group = this.add(tag);
    // The specification forbids layers that have layers themselves.
    group.layers = sources.flatMap((source, slot) =>
      source && !source.pindices ? { group: source, slot, multiplies: methods[slot - 1] === "multiply" } : [],
    );
    const list = new IndexList();
    group.pindices = { list, width: sources.length };
    return each(ITEM.multi, (item) => {
      const indices = item.numbers(LAYER.pindices);
      for (let slot = 0; slot < sources.length; slot++) list.push(indices[slot] ?? 0);
      group.count++;
    });
  }
}

function each(element: number, handle: (tag: Tag) => void): Visitor {
  return (tag) => {
    if (tag.name === element) handle(tag);
    return undefined;
  };
}
