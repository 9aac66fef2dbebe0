import { isTiled, NO_TILE } from "../../files/udim.js";
import { parseNumber } from "../../parsing/scanner.js";
import { quote } from "../../scene/errors.js";
import type { Texture, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { advisory } from "../../scene/warnings.js";
import type { TextureFinder } from "../texture-finder.js";
import type { Definition } from "./library.js";
import { type MapStatement, parseMap, toTexture } from "./maps.js";

/** Brighter than any picture can show, and safely finite. */
const MAX_EMISSION = 1000;
const MAP_KEY = /^(map_|bump|norm)/;

export interface ImageFinder extends Pick<TextureFinder, "find"> {
  /** As `find`, but `strict` lets a missing image pass. */
  findOptional: TextureFinder["find"];
}

/** The statements of one material, as numbers, colours and textures. One that makes no sense is warned of. */
export class Values {
  constructor(
    private readonly definition: Definition,
    private readonly images: ImageFinder,
    private readonly warnings: string[],
  ) {}

  has(key: string): boolean {
    return this.definition.statements.has(key);
  }

  hasMaps(): boolean {
    return [...this.definition.statements.keys()].some((key) => MAP_KEY.test(key));
  }

  hasTiledMaps(): boolean {
    return [...this.definition.statements].some(([key, text]) => MAP_KEY.test(key) && isTiled(text));
  }

  number(key: string, most = 1): number | undefined {
    const value = this.numbers(key)?.[0];
    return value === undefined ? undefined : Math.min(Math.max(value, 0), most);
  }

  /** One number is a grey. Whole numbers up to 255 are bytes. */
  color(key: string): Vec3 | undefined {
    const numbers = this.numbers(key);
    if (!numbers) return undefined;
    const rgb = numbers.length < 3 ? [numbers[0], numbers[0], numbers[0]] : numbers.slice(0, 3);
    const isEmission = key === "ke";
    const scale = !isEmission && Math.max(...rgb) > 2 && rgb.every(Number.isInteger) ? 255 : 1;
    const decode = (value: number): number =>
      value > 1 ? Math.min(value, isEmission ? MAX_EMISSION : 1) : srgbToLinear(Math.max(value, 0));
    return rgb.map((value) => decode(value / scale)) as Vec3;
  }

  map(key: string): MapStatement | undefined {
    const text = this.definition.statements.get(key);
    return text === undefined ? undefined : parseMap(text);
  }

  texture(map: MapStatement | undefined, isOptional = false): Texture | undefined {
    if (!map) return undefined;
    const { fileName, tile } = this.definition;
    if (tile === NO_TILE && isTiled(map.file)) {
      this.warn(`${quote(map.file)} is left off the faces whose texture coordinates are in no tile.`);
      return undefined;
    }
    const images = isOptional ? { find: this.images.findOptional } : this.images;
    return toTexture(map, fileName.slice(0, fileName.lastIndexOf("/") + 1), images, tile);
  }

  warn(message: string): void {
    this.warnings.push(`In ${quote(this.definition.fileName)}, ${message}`);
  }

  advise(message: string): void {
    this.warn(advisory(message));
  }

  private numbers(key: string): number[] | undefined {
    const text = this.definition.statements.get(key);
    if (text === undefined) return undefined;
    const words = text
      .replace(/#.*/s, "")
      .replace(/^(-halo|xyz)\s/i, "")
      .trim()
      .split(/\s+/, 3);
    const numbers = words.map((word) => parseNumber(word) ?? Number.NaN);
    if (numbers.every(Number.isFinite)) return numbers;
    this.warn(`${quote(`${key} ${text}`)} is left out, because it does not hold numbers.`);
    return undefined;
  }
}
