import { unescaped } from "../../files/side-files.js";
import type { Budget } from "../../parsing/budget.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";

/** A COLLADA file's elements by their ids, with what every step of reading it shares. */
export class Document {
  readonly warnings: string[] = [];
  /** Exporters give one id to elements of different kinds, so each kind has its own. */
  private readonly kinds = new Map<string, Map<string, XmlElement>>();

  constructor(
    readonly root: XmlElement,
    readonly budget: Budget,
  ) {
    this.index(root);
  }

  /** Those with an id, in the file's order. */
  all(kind: string): XmlElement[] {
    return [...(this.kinds.get(kind)?.values() ?? [])];
  }

  /** `url` is an id, with or without its "#". */
  find(kind: string, url = ""): XmlElement | undefined {
    const elements = this.kinds.get(kind);
    const id = fragment(url);
    return elements?.get(id) ?? elements?.get(unescaped(id));
  }

  /** What an `instance_` element refers to. Warns if that is not in the file. */
  instanced(kind: string, instance: XmlElement, attribute = "url"): XmlElement | undefined {
    const url = instance.attribute(attribute) ?? "";
    const element = this.find(kind, url);
    if (element) return element;
    const reason = url.indexOf("#") > 0 ? "it is in another file" : "the file does not have it";
    this.warnings.push(`The ${kind} ${quote(url)} is left out, because ${reason}.`);
    return undefined;
  }

  private index(element: XmlElement): void {
    const id = element.attribute("id");
    if (id !== undefined) {
      const elements = this.kinds.get(element.name) ?? new Map<string, XmlElement>();
      if (!elements.has(id)) elements.set(id, element);
      this.kinds.set(element.name, elements);
    }
    for (const child of element.children) this.index(child);
  }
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
