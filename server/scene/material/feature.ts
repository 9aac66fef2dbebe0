/** How a feature of the material model is described. It is plain data, so that using it loads no reader. */

export type Rgb = [number, number, number];

export interface Parameter {
  /** What a material has unless a reader or a request sets it. Its type is the parameter's. */
  default: number | Rgb | undefined;
  gltf?: {
    /** In the feature's extension. */
    key: string;
    /** `unit` is clamped to [0, 1] and `positive` to [0, the brightest colour]. A `distance` of 0 or less is infinite. */
    range: "unit" | "positive" | "distance" | "any";
    /** Where the extension's default is not ours. */
    default?: number;
  };
}

/** A texture that multiplies the parameter of the same name, in glTF's channels. */
export interface Slot {
  /** `srgb` is a colour. `linear` is numbers in red, green or blue, and `alpha` is a number in alpha. */
  encoding: "srgb" | "linear" | "alpha";
  /** The material types that read it. Without them, `pbr` alone. */
  types?: readonly ("unlit" | "phong" | "pbr")[];
  /** Its key in the feature's extension, and the parameter that takes a normal texture's `scale`. */
  gltf?: { key: string; scale?: string };
}

/** What `toCore` may need beyond the parameters. */
export interface CoreContext {
  ior: number;
  /** The core's units of distance in one of the world's. */
  scale: number;
}

export interface Feature {
  /** The glTF extension whose keys the rows name. */
  extension?: string;
  /** Keys of `Material.pbr`. */
  parameters: Record<string, Parameter>;
  /** Keys of `Material` itself, which Phong materials have too. */
  sharedParameters?: Record<string, Parameter>;
  /** Keys of `Material.textures`, and members of the core's `Slot`. */
  slots: Record<string, Slot>;
  /** Values for members of the core's `Parameter`. Without it, the core gets the parameters as they are. */
  toCore?(pbr: object, context: CoreContext): Record<string, number | Rgb>;
}
