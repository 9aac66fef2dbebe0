/**
 * Gathers a point cloud as it is read, and thins one that has more points than the picture can show.
 *
 * Once it is full, each cell of a grid keeps one point, and the cells double whenever it fills again. So dense regions
 * lose points and sparse ones keep theirs. A cell keeps the point of lowest rank, which is a hash of its place in the
 * file: keeping the first would line the survivors up along the cells' sides.
 */

import { HUGE, type Narrowed } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { pointCloud } from "../../mesh/surface/surface.js";
import { Budget } from "../../parsing/budget.js";
import { checkTriangles } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY, multiply, scaling, translation } from "../../scene/matrix.js";
import type { Mesh, Part, Vec3 } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { CellTable, scramble } from "./cell-table.js";

/** Up to this many points, a cloud is whole in every picture. */
export const ALWAYS_KEPT = 2 ** 20;
const MOST_KEPT = 6_000_000;
/** Doubling the cells leaves a quarter of a surface's points, which is still one a pixel. */
const POINTS_A_PIXEL = 4;
const FIRST_ROOM = 4096;
/** How many points estimate the cloud's middle and spacing. */
const SAMPLES = 16384;
/** A cloud is recentred if it is this many times its own spread from the origin. */
const FAR = 16;

export class CloudCollector {
  /** The finite points so far, kept or not. */
  count = 0;
  private kept = 0;
  private room = 0;
  private coordinates = new Float64Array(0);
  private ranks = new Int32Array(0);
  private colors?: Float32Array;
  private normals?: Float32Array;
  private intensities?: Float32Array;
  private indices?: Uint32Array;
  /** The least x, y and z, and then the greatest. */
  private readonly box = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
  private cells?: CellTable;
  private cellSize = 0;
  private readonly budget: Budget;

  /** `expected` saves growing. It is a count that has been checked against the file's bytes. */
  constructor(
    private readonly limits: Limits,
    private readonly context: Partial<ReadContext> = {},
    private readonly expected = 0,
  ) {
    this.budget = context.budget ?? new Budget(limits);
  }

  get isEmpty(): boolean {
    return this.kept === 0;
  }

  /** Returns the point's slot, for the setters until the next call, or −1 if it is not finite or is thinned away. */
  add(x: number, y: number, z: number): number {
    if (!this.countOnly(x, y, z)) return -1;
    if (this.kept === this.room) this.makeRoom();
    return this.place(x, y, z, scramble(this.count));
  }

  /** For a point that /inspect counts and measures, but that is not drawn. Returns whether it is finite. */
  countOnly(x: number, y: number, z: number): boolean {
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) return false;
    const { box } = this;
    if (x < box[0]) box[0] = x;
    if (y < box[1]) box[1] = y;
    if (z < box[2]) box[2] = z;
    if (x > box[3]) box[3] = x;
    if (y > box[4]) box[4] = y;
    if (z > box[5]) box[5] = z;
    this.count++;
    return true;
  }

  /** sRGB, on any scale. */
  setColor(slot: number, red: number, green: number, blue: number, alpha = Number.NaN): void {
    this.colors ??= this.budget.floats(4 * this.room).fill(Number.NaN);
    const { colors } = this;
    colors[4 * slot] = red;
    colors[4 * slot + 1] = green;
    colors[4 * slot + 2] = blue;
    colors[4 * slot + 3] = alpha;
  }

  setNormal(slot: number, x: number, y: number, z: number): void {
    this.normals ??= this.budget.floats(3 * this.room);
    const { normals } = this;
    normals[3 * slot] = x;
    normals[3 * slot + 1] = y;
    normals[3 * slot + 2] = z;
  }

  setIntensity(slot: number, intensity: number): void {
    this.intensities ??= this.budget.floats(this.room);
    this.intensities[slot] = Number.isFinite(Math.fround(intensity)) ? intensity : 0;
  }

  /** For a reader that keeps the points' attributes itself, and ends with `finishIndices`. */
  setIndex(slot: number, index: number): void {
    this.indices ??= this.newIndices();
    this.indices[slot] = index;
  }

  finishIndices(): { indices: Uint32Array } & Pick<Mesh, "filePoints" | "bounds"> {
    const indices = this.indices?.subarray(0, this.kept) ?? new Uint32Array();
    if (this.kept === this.count) return { indices };
    const corner = (at: number) => perAxis((axis) => this.box[at + axis]);
    return { indices, filePoints: this.count, bounds: { min: corner(0), max: corner(3) } };
  }

  /**
   * `white` is the colours' full scale, which is otherwise guessed. Writers fill fields that they have no data for, so
   * colours that are all black are left out, and so are intensities that are all alike.
   */
  finish(white?: number): Part {
    const { kept } = this;
    if (kept === 0) throw new RequestError("empty_model", "The point cloud has no point with finite coordinates.");
    const { positions, matrix } = this.narrow();
    const srgb = this.colors?.subarray(0, 4 * kept);
    const colors = srgb?.some((value, at) => value > 0 && at % 4 < 3) ? decodeColors(srgb, white) : undefined;
    const mesh: Mesh = pointCloud(positions, colors, this.normals?.subarray(0, 3 * kept));
    const intensities = this.intensities?.subarray(0, kept);
    if (intensities?.some((value) => value !== intensities[0])) mesh.intensities = intensities;
    if (kept < this.count) mesh.filePoints = this.count;
    if (kept < this.count || matrix !== IDENTITY) {
      const corner = (at: number) => perAxis((axis) => (this.box[at + axis] - matrix[12 + axis]) / matrix[0]);
      mesh.bounds = { min: corner(0), max: corner(3) };
    }
    return { mesh, material: fallbackMaterial(mesh), matrix };
  }

  private place(x: number, y: number, z: number, rank: number): number {
    const { coordinates, kept } = this;
    const slot = this.cells ? this.cells.occupant(coordinates, x, y, z, kept) : kept;
    if (slot === kept) this.kept++;
    else if (rank > this.ranks[slot]) return -1;
    this.ranks[slot] = rank;
    coordinates[3 * slot] = x;
    coordinates[3 * slot + 1] = y;
    coordinates[3 * slot + 2] = z;
    return slot;
  }

  private makeRoom(): void {
    const { room, expected } = this;
    const wanted = expected > room ? expected : Math.max(FIRST_ROOM, 4 * room);
    // Asking about the picture ties the cached model to it, so a small cloud does not ask.
    const most = Math.max(room + 1, expected) > ALWAYS_KEPT ? mostShown(this.context) : ALWAYS_KEPT;
    const next = Math.min(wanted, most, this.limits.maxTriangles);
    if (next > room && !this.cells) this.grow(next);
    else this.thin();
  }

  private grow(room: number): void {
    this.room = room;
    this.budget.spend((3 * 8 + 4) * room);
    this.coordinates = filledFrom(this.coordinates, new Float64Array(3 * room));
    this.ranks = filledFrom(this.ranks, new Int32Array(room));
    this.colors &&= filledFrom(this.colors, this.budget.floats(4 * room).fill(Number.NaN));
    this.normals &&= filledFrom(this.normals, this.budget.floats(3 * room));
    this.intensities &&= filledFrom(this.intensities, this.budget.floats(room));
    this.indices &&= filledFrom(this.indices, this.newIndices());
  }

  private newIndices(): Uint32Array {
    this.budget.spend(4 * this.room);
    return new Uint32Array(this.room);
  }

  private thin(): void {
    const { coordinates, ranks, colors, normals, intensities, indices, room } = this;
    if (!this.cells) {
      this.budget.spend(CellTable.bytesFor(room));
      this.cells = new CellTable(room);
    }
    this.cellSize = Math.max(this.cellSize, this.finestCellSize() / 2);
    do {
      this.cellSize *= 2;
      // Only a limit of a point or so gets this far.
      if (this.cellSize === Infinity) checkTriangles(room + 1, this.limits);
      this.cells.reset(this.cellSize);
      const before = this.kept;
      this.kept = 0;
      for (let from = 0; from < before; from++) {
        const to = this.place(coordinates[3 * from], coordinates[3 * from + 1], coordinates[3 * from + 2], ranks[from]);
        if (to < 0 || to === from) continue;
        if (colors) for (let k = 0; k < 4; k++) colors[4 * to + k] = colors[4 * from + k];
        if (normals) for (let k = 0; k < 3; k++) normals[3 * to + k] = normals[3 * from + k];
        if (intensities) intensities[to] = intensities[from];
        if (indices) indices[to] = indices[from];
      }
    } while (this.kept > 0.9 * room);
  }

  /** The largest power of two at which few of the kept points share a cell, going by a random sample. */
  private finestCellSize(): number {
    const { kept, coordinates } = this;
    const share = Math.min(1, SAMPLES / kept);
    const sample: number[] = [];
    for (let slot = 0; slot < kept; slot++) if (scramble(~slot) >>> 0 < share * 2 ** 32) sample.push(slot);
    const table = new CellTable(sample.length + 1);
    const sharedAt = (exponent: number) => {
      table.reset(2 ** exponent);
      return sample.filter((slot) => {
        const at = 3 * slot;
        return table.occupant(coordinates, coordinates[at], coordinates[at + 1], coordinates[at + 2], slot) !== slot;
      }).length;
    };
    // Both points of a pair must be in the sample. Repeated points share a cell of any size.
    let [fine, coarse] = [-500, 500];
    const allowed = sharedAt(fine) + (share * sample.length) / 4;
    while (coarse - fine > 1) {
      const middle = (fine + coarse) >> 1;
      if (sharedAt(middle) <= allowed) fine = middle;
      else coarse = middle;
    }
    // Where the whole sample is one point, any size would pass.
    return allowed >= sample.length - 1 ? 2 ** -500 : 2 ** fine;
  }

  /** Recentres on the median, which a stray point at the map's origin does not move. */
  private narrow(): Narrowed {
    const coordinates = this.coordinates.subarray(0, 3 * this.kept);
    const length = Math.min(this.kept, SAMPLES / 16);
    const sorted = [0, 1, 2].map((axis) =>
      Float64Array.from({ length }, (_, at) => coordinates[3 * Math.floor((at * this.kept) / length) + axis]).sort(),
    );
    const median = perAxis((axis) => sorted[axis][length >> 1]);
    const spread = Math.max(...sorted.map((values) => values[(3 * length) >> 2] - values[length >> 2]));
    const isFar = median.some((value) => Math.abs(value) > FAR * spread);
    const origin: Vec3 = isFar ? median : [0, 0, 0];
    const reach = Math.max(...this.box.map((side, at) => Math.abs(side / 2 - origin[at % 3] / 2)));
    const scale = reach > HUGE || (!isFar && reach > 0 && reach < 1 / HUGE) ? 2 ** Math.floor(Math.log2(reach)) : 1;
    const shift = origin.map((value) => value / scale);
    // Each double is read before a float overwrites it.
    const positions = new Float32Array(coordinates.buffer, 0, coordinates.length);
    for (let at = 0; at < coordinates.length; at += 3) {
      for (let axis = 0; axis < 3; axis++) positions[at + axis] = coordinates[at + axis] / scale - shift[axis];
    }
    const isMoved = isFar || scale !== 1;
    return { positions, matrix: isMoved ? multiply(translation(origin), scaling([scale, scale, scale])) : IDENTITY };
  }
}

/** A camera that is placed by hand may be close to any part of the cloud. */
function mostShown({ framedPixels = 0, pixelSize }: Partial<ReadContext>): number {
  if (pixelSize !== undefined) return MOST_KEPT;
  return Math.min(MOST_KEPT, Math.max(ALWAYS_KEPT, Math.ceil(POINTS_A_PIXEL * framedPixels ** 2)));
}

function perAxis(value: (axis: number) => number): Vec3 {
  return [value(0), value(1), value(2)];
}

function filledFrom<Values extends Float64Array | Float32Array | Int32Array | Uint32Array>(
  old: Values,
  larger: Values,
): Values {
  larger.set(old);
  return larger;
}
