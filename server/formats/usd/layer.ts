/** One USD file as it was authored, before composition. Text and crate files parse to the same thing. */

/**
 * Every numeric tuple, matrix and array, flat: a `point3f[]` has three numbers a point. Floats and halves are in a
 * Float32Array, integers of up to 32 bits and booleans in an Int32Array (`uint` in a Uint32Array), and the rest in a
 * Float64Array. Matrices are row by row, and quaternions are w, x, y, z. Arrays may be shared, so never write to one.
 */
export type Numbers = Float32Array | Float64Array | Int32Array | Uint32Array;

/** Tokens, strings, asset paths and paths are all strings. Null is `None`, which blocks weaker opinions. */
export type Value = null | boolean | number | string | string[] | Numbers | Dictionary;

export interface Dictionary extends Map<string, Value> {}

/** Decodes at the first call, and keeps the result. It throws a RequestError if the data is damaged. */
export type Lazy<T> = () => T;

/** Edits to a list from weaker layers. `explicit` replaces it, and `references = None` is an empty `explicit`. */
export interface ListOp<T> {
  explicit?: T[];
  added?: T[];
  prepended?: T[];
  appended?: T[];
  deleted?: T[];
  ordered?: T[];
}

/** A reference, a payload or a sublayer. A time `t` in its target is `offset + scale * t` here. */
export interface Reference {
  /** Empty for a reference within the layer stack. */
  assetPath: string;
  /** Empty for the target's default prim. */
  primPath: string;
  offset: number;
  scale: number;
}

export interface TimeSamples {
  /** In ascending order. */
  times: Float64Array;
  values: Lazy<Value>[];
}

export interface AttributeSpec {
  /** As written, such as "point3f[]". */
  typeName: string;
  /** Such as `interpolation`, `elementSize` and `colorSpace`. */
  metadata: Dictionary;
  default?: Lazy<Value>;
  timeSamples?: TimeSamples;
  /** Absolute paths, with no variant selections in them. */
  connections?: ListOp<string>;
}

export interface RelationshipSpec {
  /** Such as `bindMaterialAs`. */
  metadata: Dictionary;
  /** Absolute paths, with no variant selections in them. */
  targets?: ListOp<string>;
}

export const SPECIFIERS = ["def", "over", "class"] as const;

/** A prim, a variant of one, or the layer's root. */
export interface PrimSpec {
  specifier: (typeof SPECIFIERS)[number];
  /** Empty if the prim has no type. */
  typeName: string;
  /** What has no field below, such as `active`, `instanceable`, `kind` and `clips`. */
  metadata: Dictionary;
  /** In the file's order. */
  children: Map<string, PrimSpec>;
  attributes: Map<string, AttributeSpec>;
  relationships: Map<string, RelationshipSpec>;
  references?: ListOp<Reference>;
  payloads?: ListOp<Reference>;
  inherits?: ListOp<string>;
  specializes?: ListOp<string>;
  apiSchemas?: ListOp<string>;
  variantSetNames?: ListOp<string>;
  /** The chosen variant's name, by the name of its set. */
  variantSelection?: Map<string, string>;
  /** By the set's name, then by the variant's. */
  variantSets?: Map<string, Map<string, PrimSpec>>;
}

export interface Layer {
  /** Such as `defaultPrim`, `upAxis`, `metersPerUnit`, `startTimeCode` and `timeCodesPerSecond`. */
  metadata: Dictionary;
  /** The strongest first. */
  subLayers: Reference[];
  /** Its children are the root prims. */
  root: PrimSpec;
  /** About values that the parser left out. */
  warnings?: Set<string>;
}

export function emptyPrim(specifier: PrimSpec["specifier"] = "over", typeName = ""): PrimSpec {
  return {
    specifier,
    typeName,
    metadata: new Map(),
    children: new Map(),
    attributes: new Map(),
    relationships: new Map(),
  };
}

export function lazy<T>(decode: () => T): Lazy<T> {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: decode() };
    return result.value;
  };
}

/** What a list op gives with no weaker list. Metadata such as `inactiveIds` is kept in this form. */
export function listedItems<T>({ explicit, prepended = [], added = [], appended = [] }: ListOp<T>): T[] {
  return explicit ?? [...prepended, ...added, ...appended];
}
