import { checkCount } from "../../parsing/problems.js";
import { FALLBACK_COLOR } from "../../scene/materials.js";
import type { Rgba } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";

const MAX_FILAMENTS = 1024;

/** For filaments whose colour the file does not give, so that they can still be told apart. */
const SPARE_COLORS: Rgba[] = [
  FALLBACK_COLOR,
  [0.8, 0.3, 0.06, 1],
  [0.15, 0.45, 0.2, 1],
  [0.6, 0.1, 0.12, 1],
  [0.8, 0.65, 0.15, 1],
  [0.35, 0.18, 0.5, 1],
];

/** Which filament each tool holds. A filament is an index into `colors`. */
export class Filaments {
  readonly colors: Rgba[] = [];
  private readonly loaded = new Map<number, number>();
  private readonly indices = new Map<string, number>();
  private sparesUsed = 0;

  constructor(private readonly toolColors: string[]) {}

  /** A tool gets its filament when it first prints, so the first one used has the usual colour. */
  in(tool: number): number {
    return this.loaded.get(tool) ?? this.load(tool, this.toolColors[tool] ?? "");
  }

  load(tool: number, colorText: string): number {
    const color = parseColor(colorText) ?? SPARE_COLORS[this.sparesUsed++ % SPARE_COLORS.length];
    const filament = this.indices.get(color.join()) ?? this.colors.push(color) - 1;
    checkCount(this.colors.length, MAX_FILAMENTS, "colours of filament", "Slice it with fewer.");
    this.indices.set(color.join(), filament);
    this.loaded.set(tool, filament);
    return filament;
  }

  /** A change with no colour named. Before the tool has printed, it only loads the first filament. */
  swap(tool: number): void {
    if (this.loaded.has(tool)) this.load(tool, "");
  }
}

function parseColor(text: string): Rgba | undefined {
  if (!/^#[\da-f]{6}/i.test(text)) return undefined;
  const channel = (at: number): number => srgbToLinear(Number.parseInt(text.slice(at, at + 2), 16) / 255);
  return [channel(1), channel(3), channel(5), 1];
}
