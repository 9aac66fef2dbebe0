/** Clips, and the values that one gives to transforms and morph weights at a time. */

import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { chooseAnimation } from "../choose-animation.js";
import type { ReadContext } from "../format.js";
import { Curve } from "./curves.js";
import { type Document, descendants, fragment } from "./document.js";
import { Sources } from "./sources.js";

interface Clip {
  name?: string;
  start: number;
  duration: number;
  animations: XmlElement[];
}

interface Channel {
  target: string;
  curve: Curve;
}

/** ID/SID, then .MEMBER, (INDEX) or (COLUMN)(ROW). */
const SELECTOR = /(?:\.(X|Y|Z|ANGLE)|\((\d{1,6})\)(?:\((\d)\))?)$/;
const MEMBERS = ["X", "Y", "Z", "ANGLE"];
/** What the budget is charged each time that a clip or an animation includes an animation or a channel. */
const LINK_BYTES = 32;

export class Animations {
  readonly clips: Clip[];
  private readonly channels = new Map<XmlElement, Channel[]>();
  /** By ID/SID, or a source's id: the numbers that the pose replaces, with gaps for those it leaves. */
  private readonly values = new Map<string, number[]>();
  private readonly used = new Set<string>();

  constructor(
    private readonly document: Document,
    context: ReadContext,
  ) {
    this.clips = this.readClips();
    const clip = chooseAnimation(this.clips, context, (warning) => document.warnings.push(warning));
    if (!clip) return;
    const time = clip.start + Math.min(context.time ?? 0, clip.duration);
    for (const { target, curve } of this.channelsIn(clip.animations)) {
      const [selector = "", member, column = 0, row = 0] = SELECTOR.exec(target) ?? [];
      // As exporters write it, (3)(0) is a matrix's translation in x.
      const first = member ? MEMBERS.indexOf(member) : Number(column) + 4 * Number(row);
      const values = cached(this.values, target.slice(0, target.length - selector.length), () => []);
      for (const [at, value] of curve.valueAt(time).entries()) values[first + at] = value;
    }
  }

  /** `rest` as the pose leaves it. It is the content of `element`, which has an id or is a child of `node`. */
  posed(rest: Float64Array, element: XmlElement, node?: XmlElement): Float64Array {
    if (this.values.size === 0 || element.file !== this.document.root.file) return rest;
    const address = node ? `${node.attribute("id")}/${element.attribute("sid")}` : (element.attribute("id") ?? "");
    const values = this.values.get(address);
    if (!values) return rest;
    this.used.add(address);
    return rest.map((value, at) => (Number.isFinite(values[at]) ? values[at] : value));
  }

  /** Call when the scene has been read. */
  warnOfUnused(): void {
    if (this.used.size === this.values.size) return;
    this.document.warnings.push("Only the animation of the scene's transforms and morph weights is applied.");
  }

  /** In a file without clips, all the animations play together. */
  private readClips(): Clip[] {
    const { document } = this;
    const inLibraries = (library: string, kind: string): XmlElement[] =>
      document.root.all(library).flatMap((each) => descendants(each, kind));
    const clips = inLibraries("library_animation_clips", "animation_clip").map((clip) => {
      const animations = clip.all("instance_animation").flatMap((each) => document.instanced("animation", each) ?? []);
      const start = clip.number("start") || 0;
      const end = clip.number("end") || this.endOf(animations);
      return {
        name: clip.attribute("name") ?? clip.attribute("id"),
        start,
        duration: Math.max(0, end - start),
        animations,
      };
    });
    if (clips.length > 0) return clips;
    const animations = inLibraries("library_animations", "animation");
    if (this.channelsIn(animations).length === 0) return [];
    const name = animations.length === 1 ? animations[0].attribute("name") : undefined;
    return [{ name, start: 0, duration: this.endOf(animations), animations }];
  }

  private endOf(animations: XmlElement[]): number {
    return this.channelsIn(animations).reduce((end, { curve }) => Math.max(end, curve.times.at(-1) || 0), 0);
  }

  /** With those of the animations inside them. */
  private channelsIn(animations: XmlElement[]): Channel[] {
    const reached = new Set(animations);
    for (const animation of reached) for (const inner of animation.all("animation")) reached.add(inner);
    const channels = [...reached].flatMap((each) => cached(this.channels, each, () => this.readChannels(each)));
    this.document.budget.spend(LINK_BYTES * (reached.size + channels.length));
    return channels;
  }

  private readChannels(animation: XmlElement): Channel[] {
    const sources = new Sources(this.document, animation);
    const samplers = new Map(animation.all("sampler").map((sampler) => [sampler.attribute("id"), sampler]));
    return animation.all("channel").flatMap((channel) => {
      const url = channel.attribute("source");
      const sampler = samplers.get(fragment(url)) ?? this.document.find("sampler", channel, url);
      const target = channel.attribute("target") ?? "";
      return sampler ? [{ target, curve: new Curve(this.document, sources, sampler) }] : [];
    });
  }
}
