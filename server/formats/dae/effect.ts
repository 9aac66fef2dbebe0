/** An effect's `profile_COMMON`: its colours, numbers and textures, with references to parameters followed. */

import type { XmlElement } from "../../parsing/xml/tree.js";
import { sinCos } from "../../scene/matrix.js";
import type { Texture, Wrap } from "../../scene/model.js";
import { type Document, descendants } from "./document.js";
import type { Transparency } from "./transparency.js";

export interface Sampler extends Omit<Texture, "image"> {
  /** What the effect calls the image, for a warning. */
  name: string;
  image?: XmlElement;
  /** What `bind_vertex_input` knows its uvs by. */
  texcoord: string;
}

/** What the budget is charged for each parameter of each copy of an effect. */
const PARAMETER_BYTES = 64;
const SHADERS = ["constant", "lambert", "phong", "blinn"];
const WRAPS = new Map<string | undefined, Wrap>([
  ["MIRROR", "mirror"],
  ["MIRROR_ONCE", "mirror"],
  ["CLAMP", "clamp"],
  ["BORDER", "clamp"],
]);

export class Effect {
  /** Undefined if the effect has only programmable profiles. */
  readonly shader?: XmlElement;
  private readonly bump?: XmlElement;
  private readonly parameters = new Map<string | undefined, XmlElement>();

  constructor(
    private readonly document: Document,
    private readonly element: XmlElement,
  ) {
    const profile = element.child("profile_COMMON");
    this.shader = profile?.child("technique")?.children.find(({ name }) => SHADERS.includes(name));
    // Each exporter keeps it in an `extra` of its own, at one of several levels.
    this.bump = descendants(element, "bump")[0];
    for (const each of [...element.all("newparam"), ...descendants(profile, "newparam")]) {
      this.parameters.set(each.attribute("sid"), each);
    }
  }

  /** This effect with a material's `setparam` elements in place of its own parameters. */
  with(overrides: XmlElement[]): Effect {
    if (overrides.length === 0) return this;
    this.document.budget.spend(PARAMETER_BYTES * this.parameters.size);
    const changed = new Effect(this.document, this.element);
    for (const each of overrides) changed.parameters.set(each.attribute("ref"), each);
    return changed;
  }

  color(name: string): Float64Array | undefined {
    const values = this.numbers(name, ["color", "float4", "float3"]);
    return values && values.length >= 3 ? values : undefined;
  }

  number(name: string): number | undefined {
    return this.numbers(name, ["float"])?.[0];
  }

  /** Undefined if the effect says nothing of it, or leaves it to a texture. */
  transparency(): Transparency | undefined {
    const transparent = this.shader?.child("transparent");
    const [color, factor] = [this.color("transparent"), this.number("transparency")];
    if (transparent?.child("texture") || (!color && factor === undefined)) return undefined;
    return { mode: transparent?.attribute("opaque"), color, factor };
  }

  sampler(name: string): Sampler | undefined {
    const texture = (name === "bump" ? this.bump : this.shader?.child(name))?.child("texture");
    if (!texture) return undefined;
    const reference = texture.attribute("texture") ?? "";
    const sampler = this.parameters.get(reference)?.child("sampler2D");
    const source = sampler?.child("source")?.text();
    const surface = this.parameters.get(source ?? reference)?.child("surface");
    // Many exporters skip the surface or the sampler, and name the image itself.
    const id =
      sampler?.child("instance_image")?.attribute("url") ?? surface?.child("init_from")?.text() ?? source ?? reference;
    return {
      name: id,
      image: this.document.find("image", texture, id),
      texcoord: texture.attribute("texcoord") ?? "",
      wrapU: WRAPS.get(sampler?.child("wrap_s")?.text()),
      wrapV: WRAPS.get(sampler?.child("wrap_t")?.text()),
      isPixelated: sampler?.child("magfilter")?.text() === "NEAREST",
      transform: placement(texture),
    };
  }

  private numbers(name: string, kinds: string[]): Float64Array | undefined {
    const slot = this.shader?.child(name);
    const reference = slot?.child("param")?.attribute("ref");
    const holder = reference === undefined ? slot : this.parameters.get(reference);
    return holder?.children.find((child) => kinds.includes(child.name))?.doubles();
  }
}

/** Maya's placement of a texture, which 3ds Max writes too: a turn about the middle, then a repeat and an offset. */
function placement(texture: XmlElement): number[] | undefined {
  const [repeatU = 1, repeatV = 1, offsetU = 0, offsetV = 0, degrees = 0] = [
    ...["repeatU", "repeatV", "offsetU", "offsetV", "rotateUV"],
  ].map((name) => descendants(texture, name)[0]?.number());
  if (repeatU === 1 && repeatV === 1 && offsetU === 0 && offsetV === 0 && degrees === 0) return undefined;
  const [sin, cos] = sinCos(degrees);
  // The file's v runs upward and a mesh's runs downward, so the map is flipped on both sides.
  const [u, v] = [(1 - cos - sin) / 2, (1 - sin + cos) / 2];
  const linear = [repeatU * cos, -repeatV * sin, repeatU * sin, repeatV * cos];
  const transform = [...linear, repeatU * u + offsetU, 1 - repeatV * v - offsetV];
  return transform.every(Number.isFinite) ? transform : undefined;
}
