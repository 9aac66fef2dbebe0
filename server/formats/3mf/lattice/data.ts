/** The beamlattice element, as it is written. */

import { ABSENT, nameKey, nameKeys, type Tag, type Visitor } from "../../../parsing/xml/index.js";
import { quote } from "../../../scene/errors.js";
import type { ReadState } from "../read-state.js";

const ELEMENT = nameKeys("beams", "beam", "balls", "ball");
const LATTICE = nameKeys("radius", "minlength", "cap", "clippingmode", "clipping", "clippingmesh", "pid", "pindex");
const KEY = nameKeys("v1", "v2", "r1", "r2", "cap1", "cap2", "pid", "p1", "p2", "vindex", "r", "p");
const CAPS = ["sphere", "hemisphere", "butt"] as const;
const CLIPPING_MODES = ["none", "inside", "outside"] as const;
const BALL_MODES = ["none", "mixed", "all"] as const;

export type Cap = (typeof CAPS)[number];

/** A cone between two vertices. A ball is a beam from a vertex to itself. */
export interface Beam {
  v1: number;
  v2: number;
  r1: number;
  r2: number;
  cap1: Cap;
  cap2: Cap;
  pid: number;
  p1: number;
  p2: number;
}

export function ball(vertex: number, radius: number, pid: number, p: number): Beam {
  return { v1: vertex, v2: vertex, r1: radius, r2: radius, cap1: "hemisphere", cap2: "hemisphere", pid, p1: p, p2: p };
}

export class LatticeData {
  readonly beams: Beam[] = [];
  readonly balls: Beam[] = [];
  readonly minLength: number;
  readonly clippingMode: (typeof CLIPPING_MODES)[number];
  readonly clippingMesh: number;
  /** The objects that serve the lattice and are not drawn. */
  readonly undrawnMeshes: number[];
  readonly ballMode: (typeof BALL_MODES)[number];
  readonly ballRadius: number;
  readonly pid: number;
  readonly pindex: number;
  private readonly radius: number;
  private readonly cap: Cap;

  constructor(
    tag: Tag,
    object: { pid: number; pindex: number },
    private readonly state: ReadState,
  ) {
    // Balls began in the lattice's own namespace, and then moved to another.
    const ballKey = (name: string): number => nameKey(tag.find(nameKey(name)) < 0 ? `:${name}` : name);
    const clippingKey = tag.find(LATTICE.clippingmode) < 0 ? LATTICE.clipping : LATTICE.clippingmode;
    this.radius = size(tag, LATTICE.radius, Number.NaN);
    this.minLength = size(tag, LATTICE.minlength, 0);
    this.cap = choice(tag, LATTICE.cap, CAPS, "sphere");
    this.clippingMode = choice(tag, clippingKey, CLIPPING_MODES, "none");
    this.clippingMesh = tag.index(LATTICE.clippingmesh);
    this.undrawnMeshes = [this.clippingMesh, tag.index(nameKey("representationmesh"))];
    this.ballMode = choice(tag, ballKey("ballmode"), BALL_MODES, "none");
    this.ballRadius = size(tag, ballKey("ballradius"), this.radius);
    this.pid = index(tag, LATTICE.pid, object.pid);
    this.pindex = index(tag, LATTICE.pindex, this.pid === object.pid && object.pindex !== ABSENT ? object.pindex : 0);
  }

  /** For a child of the beamlattice element. */
  visit(tag: Tag): Visitor | undefined {
    if (tag.name === ELEMENT.beams) return (child) => (child.name === ELEMENT.beam ? this.addBeam(child) : undefined);
    if (tag.name === ELEMENT.balls) return (child) => (child.name === ELEMENT.ball ? this.addBall(child) : undefined);
    return undefined;
  }

  private addBeam(tag: Tag): undefined {
    this.state.countBeam();
    const r1 = size(tag, KEY.r1, this.radius);
    if (Number.isNaN(r1)) throw tag.problem("has no radius, and nor has its lattice");
    const pid = index(tag, KEY.pid, this.pid);
    const p1 = index(tag, KEY.p1, pid === this.pid ? this.pindex : 0);
    this.beams.push({
      v1: tag.index(KEY.v1),
      v2: tag.index(KEY.v2),
      r1,
      r2: size(tag, KEY.r2, r1),
      cap1: choice(tag, KEY.cap1, CAPS, this.cap),
      cap2: choice(tag, KEY.cap2, CAPS, this.cap),
      pid,
      p1,
      p2: index(tag, KEY.p2, p1),
    });
  }

  private addBall(tag: Tag): undefined {
    if (this.ballMode === "none") return;
    this.state.countBeam();
    const radius = size(tag, KEY.r, this.ballRadius);
    if (Number.isNaN(radius)) throw tag.problem("has no radius, and nor has its lattice");
    const pid = index(tag, KEY.pid, this.pid);
    this.balls.push(ball(tag.index(KEY.vindex), radius, pid, index(tag, KEY.p, pid === this.pid ? this.pindex : 0)));
  }
}

function index(tag: Tag, key: number, fallback: number): number {
  const value = tag.index(key);
  return value === ABSENT ? fallback : value;
}

function size(tag: Tag, key: number, fallback: number): number {
  if (tag.find(key) < 0) return fallback;
  const value = tag.number(key);
  if (value >= 0 && value < Infinity) return value;
  throw tag.problem(`has ${value} where a length should be`);
}

/** One of some words, in any letter case. */
export function choice<Word extends string>(tag: Tag, key: number, words: readonly Word[], fallback: Word): Word {
  const text = tag.text(key).toLowerCase();
  const word = text === "" ? fallback : words.find((known) => known === text);
  if (!word) throw tag.problem(`has ${quote(text)} where one of ${words.join(", ")} should be`);
  return word;
}
