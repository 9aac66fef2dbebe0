import { unescaped } from "../../files/side-files.js";
import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { parseXml, type XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import type { ReadContext } from "../format.js";
import { isDae } from "./detect.js";

/** One file's elements by their ids. Exporters give one id to elements of different kinds, so each kind has its own. */
class IdIndex {
  private readonly kinds = new Map<string, Map<string, XmlElement>>();

  constructor(readonly root: XmlElement) {
    this.add(root);
  }

  all(kind: string): XmlElement[] {
    return [...(this.kinds.get(kind)?.values() ?? [])];
  }

  get(kind: string, id: string): XmlElement | undefined {
    const elements = this.kinds.get(kind);
    return elements?.get(id) ?? elements?.get(unescaped(id));
  }

  private add(element: XmlElement): void {
    const id = element.attribute("id");
    if (id !== undefined) {
      const elements = cached(this.kinds, element.name, () => new Map<string, XmlElement>());
      if (!elements.has(id)) elements.set(id, element);
    }
    for (const child of element.children) this.add(child);
  }
}

/** A COLLADA file and those that it refers to, with what every step of reading them shares. */
export class Document {
  readonly warnings: string[] = [];
  private readonly files = new Map<string, IdIndex>();

  constructor(
    readonly root: XmlElement,
    readonly budget: Budget,
    private readonly context: ReadContext,
  ) {
    this.files.set(root.file, new IdIndex(root));
  }

  /** The `COLLADA` element of the file that has `element`. */
  rootOf(element: XmlElement): XmlElement {
    return this.indexOf(element).root;
  }

  /** Those with an id in the same file as `beside`, in order. */
  all(kind: string, beside = this.root): XmlElement[] {
    return this.indexOf(beside).all(kind);
  }

  /** `url` is written in the same file as `from`. It is an id, with or without its "#", or FILE#ID. */
  find(kind: string, from: XmlElement, url = ""): XmlElement | undefined {
    // 3ds Max's ids, such as "Map #1", look like addresses.
    const own = this.indexOf(from).get(kind, fragment(url));
    const address = addressIn(url);
    return own || !address ? own : this.open(address, from)?.get(kind, url.slice(address.length + 1));
  }

  /** What an `instance_` element refers to. Warns if there is no such thing. */
  instanced(kind: string, instance: XmlElement, attribute = "url"): XmlElement | undefined {
    const url = instance.attribute(attribute) ?? "";
    const element = this.find(kind, instance, url);
    if (element) return element;
    const isAbsent = addressIn(url) && !this.open(addressIn(url), instance);
    const reason = isAbsent ? "its file is missing. Send that too" : "the file does not have it";
    this.warnings.push(`The ${kind} ${quote(url)} is left out, because ${reason}.`);
    return undefined;
  }

  private indexOf(element: XmlElement): IdIndex {
    return this.files.get(element.file) as IdIndex;
  }

  private open(address: string, from: XmlElement): IdIndex | undefined {
    const file = this.context.sideFile(address, from.file);
    if (!file || !(this.files.has(file.name) || isDae(file.bytes))) return undefined;
    return cached(this.files, file.name, () => new IdIndex(parseXml(file.name, file.bytes)));
  }
}

/** The file in FILE#ID, or "". */
export function addressIn(url = ""): string {
  return url.slice(0, Math.max(0, url.indexOf("#")));
}

export function fragment(url = ""): string {
  return url.startsWith("#") ? url.slice(1) : url;
}

/** Every element of this name below `element`, but not those inside one. */
export function descendants(element: XmlElement | undefined, name: string, found: XmlElement[] = []): XmlElement[] {
  for (const child of element?.children ?? []) {
    if (child.name === name) found.push(child);
    else descendants(child, name, found);
  }
  return found;
}

export function inputOf(element: XmlElement | undefined, semantic: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === "input" && child.attribute("semantic") === semantic);
}
