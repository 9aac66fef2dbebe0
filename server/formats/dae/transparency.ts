/** What an effect's `transparent` and `transparency` come to. Exporters disagree, so the whole file is weighed. */

export interface Transparency {
  /** The `opaque` attribute, which COLLADA 1.4.0 did not have. */
  mode?: string;
  color?: ArrayLike<number>;
  factor?: number;
}

/** Where these name no mode, they mean RGB_ZERO, although the default is A_ONE. */
const RGB_ZERO_TOOLS = /SketchUp(\s*$| [1-6]\.| 7\.0)|FBX COLLADA|Illusoft|ColladaMaya/i;

export class Opacities {
  private readonly defaultMode: string;
  private readonly isInverted: boolean;

  /** `effects` has an entry for each effect of the file: undefined for one that says nothing of transparency. */
  constructor(tool: string, effects: (Transparency | undefined)[]) {
    this.defaultMode = RGB_ZERO_TOOLS.test(tool) ? "RGB_ZERO" : "A_ONE";
    const stated = effects.filter((effect) => effect !== undefined);
    const invisible = stated.filter((effect) => this.byEquation(effect) === 0);
    // An invisible material is believed if another is stated to be opaque, or if it names its mode and is the exception.
    this.isInverted =
      !stated.some((effect) => this.byEquation(effect) === 1) &&
      invisible.some(({ mode }) => !mode || stated.length === effects.length);
  }

  of(effect: Transparency | undefined): number {
    if (!effect) return 1;
    return this.isInverted ? 1 - this.byEquation(effect) : this.byEquation(effect);
  }

  /** The specification's blending equations, with the luminance standing for the three channels. */
  private byEquation({ mode = this.defaultMode, color = [1, 1, 1, 1], factor = 1 }: Transparency): number {
    const luminance = (212671 * color[0] + 715160 * color[1] + 72169 * color[2]) / 1e6;
    const value = factor * (mode.startsWith("RGB") ? luminance : (color[3] ?? 1));
    const opacity = mode.endsWith("ZERO") ? 1 - value : value;
    return opacity < 1 ? Math.max(opacity, 0) : 1;
  }
}
