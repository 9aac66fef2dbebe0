import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh, TextureSlot, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { type Classic, classicMaterial } from "../classic-material.js";
import type { ReadContext } from "../format.js";
import { type Document, descendants } from "./document.js";
import { Effect } from "./effect.js";
import type { Binding } from "./geometry.js";
import { Images } from "./images.js";
import { Opacities } from "./transparency.js";

interface Appearance {
  classic?: Classic;
  /** The names of the uvs, and of the uvs2, that its textures use. */
  texcoords: string[];
}

const MAX_TOOL_LENGTH = 200;

/** The materials of one model, by number. Each is read when first bound, so those that are not used cause no warnings. */
export class Materials {
  private readonly appearances: Appearance[] = [{ texcoords: [] }];
  private readonly numbers = new Map<XmlElement, number>();
  private readonly effects = new Map<XmlElement, Effect>();
  private readonly made = new Map<string, Material>();
  private readonly opacities = new Map<string, Opacities>();
  private readonly images: Images;

  constructor(
    private readonly document: Document,
    context: ReadContext,
  ) {
    this.images = new Images(document, context);
  }

  /** What an instance of a geometry or controller binds to each symbol. `symbols` are those that its mesh uses. */
  bindings(instance: XmlElement, symbols: ReadonlySet<string> = new Set()): Map<string, Binding> {
    const bindings = new Map<string, Binding>();
    for (const each of descendants(instance.child("bind_material"), "instance_material")) {
      const symbol = each.attribute("symbol") ?? "";
      // The FBX SDK binds a material that does not exist for each texture, to a symbol that nothing uses.
      const target = symbols.has(symbol)
        ? this.document.instanced("material", each, "target")
        : this.document.find("material", each, each.attribute("target"));
      if (!target && !symbols.has(symbol)) continue;
      const material = this.numberOf(target);
      const inputs = each.all("bind_vertex_input");
      const sets = this.appearances[material].texcoords.map((texcoord) => {
        const input = inputs.find((input) => input.attribute("semantic") === texcoord);
        // Without a binding, a name such as CHANNEL2 is the only hint.
        const digits = /\d{1,3}$/.exec(texcoord)?.[0];
        return input ? input.number("input_set") : digits ? Number(digits) : undefined;
      });
      bindings.set(symbol, { material, sets });
    }
    return bindings;
  }

  /** Some exporters bind nothing, and use a material's id as the symbol. Others bind one material and use no symbol. */
  unbound(geometry: XmlElement, symbol: string, bindings: Map<string, Binding>): Binding {
    const named = this.document.find("material", geometry, symbol);
    if (!named && bindings.size === 1) return [...bindings.values()][0];
    const material = this.numberOf(named);
    return { material, sets: this.appearances[material].texcoords.map(() => undefined) };
  }

  materialFor(number: number, mesh: Mesh): Material {
    const { classic } = this.appearances[number];
    if (!classic) return fallbackMaterial(mesh);
    // Exporters write an unpainted layer of colours as all white or all black.
    if (mesh.colors && isUnpainted(mesh.colors)) mesh.colors = undefined;
    const key = [number, !mesh.uvs, !mesh.uvs2, !mesh.colors].join();
    return cached(this.made, key, () =>
      classicMaterial(mesh.colors && !classic.textures?.color ? { ...classic, diffuse: undefined } : classic, mesh),
    );
  }

  private numberOf(material: XmlElement | undefined): number {
    if (!material) return 0;
    return cached(this.numbers, material, () => this.appearances.push(this.read(material)) - 1);
  }

  private read(material: XmlElement): Appearance {
    const instance = material.child("instance_effect");
    const element = instance && this.document.instanced("effect", instance);
    if (!instance || !element) return { texcoords: [] };
    const effect = this.effectOf(element).with(instance.all("setparam"));
    if (effect.shader) return this.appearanceOf(effect, effect.shader);
    const name = quote(material.attribute("name") ?? material.attribute("id") ?? "");
    this.document.warnings.push(`The material ${name} is left out, because it has no shading in profile_COMMON.`);
    return { texcoords: [] };
  }

  private effectOf(element: XmlElement): Effect {
    return cached(this.effects, element, () => new Effect(this.document, element));
  }

  /** Those of the file that has `element`. */
  private opacitiesOf(element: XmlElement): Opacities {
    return cached(this.opacities, element.file, () => {
      const tool = descendants(this.document.rootOf(element).child("asset"), "authoring_tool")[0]?.text() ?? "";
      const stated = this.document.all("effect", element).map((effect) => this.effectOf(effect).transparency());
      return new Opacities(tool.slice(0, MAX_TOOL_LENGTH), stated);
    });
  }

  private appearanceOf(effect: Effect, shader: XmlElement): Appearance {
    const isUnlit = shader.name === "constant";
    const textures: Material["textures"] = {};
    const texcoords: string[] = [];
    // A constant shader shows its emission, though some exporters give it a diffuse colour instead.
    const base = isUnlit && !effect.sampler("diffuse") && !effect.color("diffuse") ? "emission" : "diffuse";
    const slots: [TextureSlot, string][] = [
      ["color", base],
      ["opacity", "transparent"],
    ];
    if (!isUnlit) slots.push(["emissive", "emission"], ["bump", "bump"]);
    for (const [slot, from] of slots) {
      const sampler = effect.sampler(from);
      if (!sampler) continue;
      const { name, image: element, texcoord, ...sampling } = sampler;
      const image = element ? this.images.read(element) : this.images.named(name, shader);
      if (!image) continue;
      if (texcoords.length < 2 && !texcoords.includes(texcoord)) texcoords.push(texcoord);
      textures[slot] = { ...sampling, image, usesUvs2: texcoord === texcoords[1] };
    }
    const lacksTexture = !textures.color && effect.sampler(base) !== undefined;
    // SketchUp keeps the colour of its edges in `transparent`.
    const edge = isUnlit && !effect.sampler(base) ? (effect.color("transparent") ?? [0, 0, 0]) : undefined;
    const classic: Classic = {
      diffuse: toLinear(effect.color(base) ?? edge),
      specular: toLinear(effect.color("specular")),
      emissive: isUnlit ? undefined : toLinear(effect.color("emission")),
      shininess: effect.number("shininess"),
      opacity: this.opacitiesOf(shader).of(effect.transparency()),
      textures,
      lacksTexture,
      isUnlit,
    };
    return { classic, texcoords };
  }
}

function toLinear(color: ArrayLike<number> | undefined): Vec3 | undefined {
  return color && [srgbToLinear(color[0]), srgbToLinear(color[1]), srgbToLinear(color[2])];
}

function isUnpainted(colors: Float32Array): boolean {
  return (colors[0] === 0 || colors[0] > 0.999) && colors.every((value, at) => at % 4 === 3 || value === colors[0]);
}
