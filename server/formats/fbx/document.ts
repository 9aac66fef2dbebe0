/** An FBX file as objects with properties, joined by connections. */

import { textHead } from "../../parsing/bytes.js";
import { cutOff } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Vec3 } from "../../scene/model.js";
import { parseBinary } from "./binary.js";
import { isBinaryFbx } from "./detect.js";
import { asText, child, children, childText, type FbxRecord, finite, type NumberArray, type Value } from "./record.js";
import { parseText } from "./text.js";

const FIRST_VERSION = 6000;
const VERSION_COMMENT = /; FBX (\d)\.(\d)\.\d/;
/** A file that has a `TCDefinition` other than this one counts time in the newer ticks. */
const OLD_TICKS_DEFINITION = 127;
const [OLD_TICKS_PER_SECOND, NEW_TICKS_PER_SECOND] = [46_186_158_000, 141_120_000];
/** Even an empty array has a cost, and instances can ask for it any number of times. */
const ARRAY_OVERHEAD_BYTES = 64;

/** An object's own properties, over the defaults in the file's template for its type. */
export class Properties {
  private known: Map<string, FbxRecord> | undefined;
  private overrides: Map<string, readonly Value[]> | undefined;

  constructor(
    private readonly owner: FbxRecord | undefined,
    private readonly template?: Properties,
  ) {}

  /** Most properties are never asked for, so only their names are read. */
  private get records(): Map<string, FbxRecord> {
    if (this.known) return this.known;
    this.known = new Map();
    const list = child(this.owner, "Properties70") ?? child(this.owner, "Properties60");
    for (const record of list?.children ?? []) this.known.set(asText(record.key), record);
    return this.known;
  }

  /** Those of the object's own properties. */
  names(): string[] {
    return [...this.records.keys()];
  }

  own(name: string): readonly Value[] | undefined {
    const record = this.records.get(name);
    // The name, the type and the flags come first. Version 7000 added a label, and shortened "Property" to "P".
    return this.overrides?.get(name) ?? record?.values.slice(record.name === "P" ? 4 : 3);
  }

  get(name: string): readonly Value[] | undefined {
    return this.own(name) ?? this.template?.get(name);
  }

  set(name: string, values: readonly Value[]): void {
    this.overrides ??= new Map();
    this.overrides.set(name, values);
  }

  number(name: string, fallback: number): number {
    return finite(this.get(name)?.[0], fallback);
  }

  vector(name: string, fallback = 0): Vec3 {
    const values = this.get(name);
    return [finite(values?.[0], fallback), finite(values?.[1], fallback), finite(values?.[2], fallback)];
  }

  text(name: string): string {
    return asText(this.get(name)?.[0]);
  }
}

export class FbxObject {
  /** Such as "Model" or "Deformer". */
  readonly type: string;
  /** Such as "Mesh" or "Cluster". */
  readonly subtype: string;
  readonly name: string;
  /** What is connected to it, or to one of its properties, in the file's order. */
  readonly sources: { object: FbxObject; property: string }[] = [];
  private knownProperties: Properties | undefined;

  constructor(
    readonly record: FbxRecord,
    private readonly template?: Properties,
    type = record.name,
  ) {
    // Before version 7000 there is no id, and the name serves as one.
    const first = typeof record.values[0] === "string" ? 0 : 1;
    this.type = type;
    this.name = asText(record.values[first]).replace(/^\w*::/, "");
    this.subtype = asText(record.values[first + 1]);
  }

  get properties(): Properties {
    this.knownProperties ??= new Properties(this.record, this.template);
    return this.knownProperties;
  }

  /** The sources of one type that are connected to the object itself. */
  connected(type: string, subtype?: string): FbxObject[] {
    const found: FbxObject[] = [];
    for (const { object, property } of this.sources) {
      if (object.type === type && property === "" && (subtype ?? object.subtype) === object.subtype) found.push(object);
    }
    return found;
  }
}

export class Document {
  readonly objects: FbxObject[] = [];
  readonly settings: Properties;
  readonly creator: string;
  readonly version: number;
  readonly ticksPerSecond: number;

  /** `spend` is told the bytes of each array before it is unpacked. Curves are most of an animated file. */
  constructor(
    bytes: Uint8Array,
    readonly spend: (bytes: number) => void,
    withCurves = false,
  ) {
    const { root, version } = parse(bytes);
    const header = child(root, "FBXHeaderExtension");
    this.version = version;
    const definition = finite(child(child(header, "OtherFlags"), "TCDefinition")?.values[0], OLD_TICKS_DEFINITION);
    this.ticksPerSecond = definition === OLD_TICKS_DEFINITION ? OLD_TICKS_PER_SECOND : NEW_TICKS_PER_SECOND;
    const [objects, connections] = [child(root, "Objects"), child(root, "Connections")];
    if (!objects || !connections) throw cutOff(`it has no ${objects ? "Connections" : "Objects"} section`);
    this.settings = new Properties(child(root, "GlobalSettings") ?? child(objects, "GlobalSettings"));
    this.creator = childText(header, "Creator") || childText(root, "Creator");
    const templates = readTemplates(child(root, "Definitions"));
    const byId = new Map<Value, FbxObject>();
    for (const record of objects.children) {
      if (!withCurves && record.name.startsWith("AnimationCurve")) continue;
      const object = new FbxObject(record, templates.get(record.name));
      this.objects.push(object);
      if (!byId.has(record.values[0])) byId.set(record.values[0], object);
      if (record.name !== "Model" || !child(record, "Vertices")) continue;
      // Before version 7000 a node holds its own geometry, under a second name that instances connect to.
      const geometry = new FbxObject(record, undefined, "Geometry");
      object.sources.push({ object: geometry, property: "" });
      byId.set(childText(record, "NodeAttributeName"), geometry);
    }
    for (const { values } of connections.children) {
      const object = byId.get(values[1]);
      if (!object || (values[0] !== "OO" && values[0] !== "OP")) continue;
      byId.get(values[2])?.sources.push({ object, property: asText(values[3]) });
    }
  }

  ofType(type: string): FbxObject[] {
    return this.objects.filter((object) => object.type === type);
  }

  /** A fresh copy of the array in a child record, which is empty if there is none. */
  array(owner: FbxRecord | undefined, name: string): NumberArray {
    const values = child(owner, name)?.values ?? [];
    this.spend(ARRAY_OVERHEAD_BYTES);
    if (typeof values[0] === "function") return values[0](this.spend);
    this.spend(values.length * Float64Array.BYTES_PER_ELEMENT);
    const numbers = new Float64Array(values.length);
    for (let at = 0; at < values.length; at++) numbers[at] = Number(values[at]);
    return numbers;
  }
}

function parse(bytes: Uint8Array): { root: FbxRecord; version: number } {
  const { root, version } = isBinaryFbx(bytes) ? parseBinary(bytes) : { root: parseText(bytes), version: undefined };
  const stated = version ?? textVersion(root, bytes);
  if (stated >= FIRST_VERSION) return { root, version: stated };
  const advice = "Export the model as FBX 2006 or later.";
  throw new RequestError("unreadable_model", `FBX version ${stated} is too old to be read. ${advice}`);
}

function textVersion(root: FbxRecord, bytes: Uint8Array): number {
  const stated = finite(child(child(root, "FBXHeaderExtension"), "FBXVersion")?.values[0], undefined);
  if (stated !== undefined) return stated;
  const [, major, minor] = VERSION_COMMENT.exec(textHead(bytes) ?? "") ?? [];
  return major ? Number(`${major}${minor}00`) : FIRST_VERSION;
}

function readTemplates(definitions: FbxRecord | undefined): Map<string, Properties> {
  const templates = new Map<string, Properties>();
  for (const definition of children(definitions, "ObjectType")) {
    templates.set(asText(definition.values[0]), new Properties(child(definition, "PropertyTemplate")));
  }
  return templates;
}
