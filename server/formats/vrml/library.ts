/** The files of one model: its own, and those that Inline and EXTERNPROTO name. Each is parsed once. */

import { withoutGz } from "../../files/side-files.js";
import { cached } from "../../parsing/cached.js";
import { aboutFile, WHERE_FILES_GO } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { ReadContext } from "../format.js";
import { classicHeader, isVrml, isX3d } from "./detect.js";
import { type Node, type Prototype, SceneFile, Tally } from "./graph.js";
import { parseClassic } from "./parser.js";
import { Expander } from "./prototypes.js";
import { fromVersion1 } from "./version1.js";
import { parseX3d } from "./xml.js";

export function parseFile(name: string, bytes: Uint8Array, tally: Tally): SceneFile {
  const file = new SceneFile(name, tally);
  const header = classicHeader(bytes);
  if (header) parseClassic(bytes, file, header.version);
  else parseX3d(bytes, file);
  return file;
}

/** The files that a `url` field may mean. Of a web address, only the last name is kept, to look for beside the model. */
export function fileNames(urls: string[]): string[] {
  return urls
    .filter((url) => !/^\s*(data|urn|javascript|ecmascript|vrmlscript):/i.test(url))
    .map((url) => url.split("#")[0].trim())
    .map((url) => (/^(\w+:)?\/\//.test(url) ? url.slice(url.lastIndexOf("/") + 1) : url))
    .filter(Boolean);
}

export class Library {
  readonly tally = new Tally();
  private readonly files = new Map<string, SceneFile>();
  private readonly externals = new Map<Prototype, Prototype | undefined>();
  private readonly expander = new Expander((declared) => cached(this.externals, declared, () => this.define(declared)));

  constructor(private readonly context: ReadContext) {}

  parse(name: string, bytes: Uint8Array): SceneFile {
    return cached(this.files, withoutGz(name), () => parseFile(name, bytes, this.tally));
  }

  /** What the file shows, in the nodes of VRML 2 and X3D alone. */
  roots(file: SceneFile): Node[] {
    if (file.version === 1) return fromVersion1(file.roots);
    return file.hasInstances ? file.roots.map((node) => this.expander.expand(node)) : file.roots;
  }

  /** The first of `urls` that was sent and can be read. Without one, it warns. */
  find(urls: string[], from: SceneFile): { file: SceneFile; url: string } | undefined {
    let fault = urls[0] && `The file ${quote(fileNames(urls)[0] ?? urls[0])} is missing. ${WHERE_FILES_GO}`;
    for (const url of urls) {
      const [name] = fileNames([url]);
      const sent = name && this.context.sideFile(name, from.name);
      if (!sent) continue;
      fault = `${quote(sent.name)} is left out, because only VRML and X3D files are read from another.`;
      if (!this.files.has(withoutGz(sent.name)) && !isVrml(sent.bytes) && !isX3d(sent.bytes)) continue;
      try {
        return { file: this.parse(sent.name, sent.bytes), url };
      } catch (error) {
        throw aboutFile(sent.name, error);
      }
    }
    if (fault) this.tally.warnings.add(fault);
    return undefined;
  }

  /** "parts.wrl#Bolt" names a prototype, and "parts.wrl" means the first. */
  private define({ external }: Prototype): Prototype | undefined {
    const found = external && this.find(external.urls, external.file);
    if (!found) return undefined;
    const { prototypes } = found.file.scope;
    const name = found.url.split("#")[1];
    return name ? prototypes.get(name) : [...prototypes.values()].find(({ body }) => body);
  }
}
