import { Work } from "../../mesh/boolean/work.js";
import type { Budget } from "../../parsing/budget.js";
import { checkCount, checkParts, checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Image } from "../../scene/model.js";
import type { Package } from "./package.js";

const MAX_WARNINGS = 20;
const MAX_BEAMS = 500_000;
const MAX_BAKED_TEXELS = 2 ** 24;
const MAX_GRADIENT_TRIANGLES = 2 ** 17;

/** What all the parts of one package share while it is read. */
export class ReadState {
  readonly warnings = new Set<string>();
  readonly booleanWork = new Work();
  /** With the balls that are listed, in all the lattices scanned so far. */
  beams = 0;
  /** What is left for blending layers into images, and for splitting gradients. */
  texelsLeft = MAX_BAKED_TEXELS;
  gradientTrianglesLeft: number;
  private readonly images = new Map<string, Image>();
  private triangles = 0;
  private pieces = 0;
  private resources = 0;

  constructor(
    readonly source: Package,
    readonly limits: Limits,
    private readonly budget?: Budget,
  ) {
    this.gradientTrianglesLeft = Math.min(MAX_GRADIENT_TRIANGLES, limits.maxTriangles / 32);
  }

  warn(warning: string): undefined {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(warning);
  }

  countTriangle(): void {
    if (++this.triangles > this.limits.maxTriangles) checkTriangles(this.triangles, this.limits);
  }

  trianglesLeft(): number {
    return this.limits.maxTriangles - this.triangles;
  }

  /** For triangles that are about to be made. */
  countTriangles(count: number): void {
    this.triangles += count;
    checkTriangles(this.triangles, this.limits);
  }

  countBeam(): void {
    checkCount(++this.beams, MAX_BEAMS, "beams and balls", "Send a coarser lattice, or a part of it.");
  }

  /** Counts a triangle of a mesh that is being split by colour. */
  countPiece(): void {
    if (++this.pieces > this.limits.maxTriangles) checkTriangles(this.pieces, this.limits);
  }

  spend(bytes: number): void {
    this.budget?.spend(bytes);
  }

  /** Counts a heap object toward the limit on parts. A part needs up to five: two objects, two references, a volume. */
  countResource(): void {
    checkParts(Math.ceil(++this.resources / 5));
  }

  image(name: string): Image {
    // Images are kept after the package is read, and a scene may hold many packages, so they count toward the budget.
    if (!this.images.has(name)) this.budget?.spend(this.source.sizeOf(name));
    const image = this.images.get(name) ?? { name, bytes: this.source.zip.read(name) };
    this.images.set(name, image);
    return image;
  }
}
