/** Follows G-code as a printer would, and records the beads that it lays. */

import type { Limits } from "../../scene/limits.js";
import type { Vec3 } from "../../scene/model.js";
import { arcPoints, centreByRadius } from "./arc.js";
import { Comments } from "./comments.js";
import { Filaments } from "./filaments.js";
import type { Settings } from "./settings.js";
import { Toolpath } from "./toolpath.js";
import { letter, Words } from "./words.js";

const [D, E, G, I, J, M, R, S, T, X] = [..."DEGIJMRSTX"].map(letter);
const INCH = 25.4;
/** Bambu's printers use higher numbers for other things than filaments. */
const MAX_TOOL = 253;
/** These are in millimetres. */
const MAX_COORDINATE = 100_000;
const MIN_MOVE = 1e-6;
const USUAL_HEIGHT = 0.2;
const MIN_HEIGHT = 0.02;
/** E has too few digits to give the width of a shorter move. */
const MIN_MEASURED_LENGTH = 0.2;

export class Printer {
  readonly toolpath: Toolpath;
  readonly filaments: Filaments;
  readonly comments = new Comments();
  /** Whether any move extruded, as part of the object or not. */
  hasExtruded = false;

  private readonly words: Words;
  private position: Vec3 = [0, 0, 0];
  private target: Vec3 = [0, 0, 0];
  /** Where G92 has put the file's origin. */
  private readonly origin: Vec3 = [0, 0, 0];
  private e = 0;
  private unit = 1;
  private isRelative = false;
  private isRelativeE = false;
  private isVolumetric: boolean;
  private isPlaneXy = true;
  private tool = 0;
  /** Whether the nozzle is still at the end of the last bead. */
  private isOnPath = false;
  /** Of the last bead, for files that give no sizes. */
  private last = { z: 0, width: 0, height: USUAL_HEIGHT };

  /** With `keepsAll`, purge lines, skirts and towers are recorded too. */
  constructor(
    text: Uint8Array,
    private readonly settings: Settings,
    limits: Limits,
    private readonly keepsAll: boolean,
  ) {
    this.words = new Words(text);
    this.toolpath = new Toolpath(limits);
    this.filaments = new Filaments(settings.colors);
    this.isVolumetric = settings.isVolumetric;
  }

  run(): this {
    const { words } = this;
    for (; words.findLine(); words.skipLine()) {
      const comment = words.comment();
      if (comment !== undefined) {
        this.readComment(comment);
        continue;
      }
      const command = words.command();
      if (command === G) this.runG(words.get(G));
      else if (command === M) this.runM(words.get(M));
      else if (command === T && words.get(T) >= 0 && words.get(T) <= MAX_TOOL) this.tool = words.get(T);
    }
    return this;
  }

  private readComment(comment: string): void {
    const { comments } = this;
    const namedFeatures = comments.namesFeatures;
    comments.read(comment);
    if (comments.namesFeatures && !namedFeatures && !this.keepsAll) {
      // What came before the first feature was a purge line.
      this.toolpath.end = 0;
      this.isOnPath = false;
      this.last.z = 0;
    }
    // The command that follows differs among printers, so the comment makes the change.
    const change = comments.colorChange;
    if (change && /^COLOR_CHANGE/i.test(comment)) this.filaments.load(change.tool ?? this.tool, change.color);
  }

  private runG(code: number): void {
    if (code <= 3) this.move(code);
    else if (code === 92) this.setPosition();
    else if (code === 90 || code === 91) this.isRelative = code === 91;
    else if (code === 20 || code === 21) this.unit = code === 20 ? INCH : 1;
    else if (code >= 17 && code <= 19) this.isPlaneXy = code === 17;
  }

  private runM(code: number): void {
    const { words } = this;
    if (code === 82 || code === 83) this.isRelativeE = code === 83;
    else if (code === 200) {
      words.parameters();
      if (words.has(S) || words.has(D)) this.isVolumetric = words.get(words.has(S) ? S : D) > 0;
    } else if (code === 600 && !this.comments.colorChange) {
      words.parameters();
      this.filaments.swap(words.has(T) ? words.get(T) : this.tool);
    }
  }

  private setPosition(): void {
    const { words } = this;
    words.parameters();
    if (words.has(E)) this.e = words.get(E) * this.unit;
    for (let axis = 0; axis < 3; axis++) {
      if (words.has(X + axis)) this.origin[axis] = this.position[axis] - words.get(X + axis) * this.unit;
    }
  }

  private move(code: number): void {
    const { words, position, target, unit } = this;
    words.parameters();
    for (let axis = 0; axis < 3; axis++) {
      const base = this.isRelative ? position[axis] : this.origin[axis];
      target[axis] = words.has(X + axis) ? base + words.get(X + axis) * unit : position[axis];
    }
    let fed = 0;
    if (words.has(E)) {
      const isRelative = this.isRelative || this.isRelativeE;
      fed = words.get(E) * unit - (isRelative ? 0 : this.e);
      this.e = isRelative ? this.e + fed : words.get(E) * unit;
    }
    const length = distance(position, target);
    if (fed > 0 && code >= 2 && this.isPlaneXy) this.layArc(code === 2, fed);
    else if (fed > 0 && length > MIN_MOVE) this.lay(position, target, fed, length);
    else if (length > MIN_MOVE || target[2] !== position[2]) this.isOnPath = false;
    this.position = target;
    this.target = position;
  }

  private layArc(isClockwise: boolean, fed: number): void {
    const { words, position, target } = this;
    const offset = (name: number): number => (words.has(name) ? words.get(name) * this.unit : 0);
    const centre: [number, number] = words.has(R)
      ? centreByRadius(position, target, offset(R), isClockwise)
      : [offset(I), offset(J)];
    const points = [position, ...arcPoints(position, target, centre, isClockwise)];
    const length = points.reduce((sum, point, at) => sum + (at ? distance(points[at - 1], point) : 0), 0);
    if (!(length > MIN_MOVE)) return;
    for (let at = 1; at < points.length; at++) this.lay(points[at - 1], points[at], fed, length);
  }

  /** `fed` and `length` are those of the whole move. */
  private lay(from: Vec3, to: Vec3, fed: number, length: number): void {
    const { comments, last, toolpath } = this;
    this.hasExtruded = true;
    comments.colorChange = undefined;
    if (!comments.isObject && !this.keepsAll) {
      this.isOnPath = false;
      return;
    }
    if (!isInReach(to) || !isInReach(from)) throw this.words.fault("extrudes over 100 metres from the origin");
    if (!comments.width || !comments.height) this.deriveSize(from[2], fed, length);
    last.z = to[2];
    if (!this.isOnPath) toolpath.add(from[0], from[1], from[2], 0, 0, 0);
    const filament = this.filaments.in(this.tool);
    toolpath.add(to[0], to[1], to[2], comments.width || last.width, comments.height || last.height, filament);
    this.isOnPath = true;
  }

  /** The height is the step up from the last bead. A vase climbs without steps, and so keeps that of its base. */
  private deriveSize(z: number, fed: number, length: number): void {
    const { last } = this;
    const section = this.isVolumetric ? this.unit ** 2 : (Math.PI / 4) * this.settings.filamentDiameter ** 2;
    const area = (fed * section) / length;
    // After a step down, the next object starts from the bed.
    const step = z < last.z ? z : z - last.z;
    // A bead is not much taller than it is wide, so a longer step is a gap, or the height of a raft.
    if (step >= MIN_HEIGHT && step <= Math.max(2 * Math.sqrt(Math.min(area, 100)), 2 * USUAL_HEIGHT))
      last.height = step;
    if (length < MIN_MEASURED_LENGTH && last.width > 0) return;
    // The section is a rectangle with a half circle at each side.
    const height = this.comments.height || last.height;
    last.width = Math.min(area / height + height * (1 - Math.PI / 4), 12 * height);
  }
}

function distance(from: Vec3, to: Vec3): number {
  return Math.sqrt((to[0] - from[0]) ** 2 + (to[1] - from[1]) ** 2);
}

function isInReach(point: Vec3): boolean {
  return Math.max(Math.abs(point[0]), Math.abs(point[1]), Math.abs(point[2])) <= MAX_COORDINATE;
}
