/** Matches what a model calls a file with the names of the files that were sent. It handles names only. */

import { posix } from "node:path";

const IMAGE = /\.(png|jpe?g|jfif|webp|gif|bmp|tga|tiff?|dds|ktx2?|basis|avif|psd|exr|hdr)$/i;

/** Whether a name is that of a file that models refer to, and so not of a model. */
export function isSideFileName(name: string): boolean {
  return IMAGE.test(name) || /\.(bin|mtl)$/i.test(name);
}

/** What operating systems leave in folders and archives. */
export function isLitter(name: string): boolean {
  return /(^|[\\/])(__MACOSX[\\/]|\._[^\\/]*$|(\.DS_Store|Thumbs\.db|desktop\.ini)$)/i.test(name);
}

interface Candidate {
  name: string;
  /** Folded. */
  path: string[];
}

export class NameIndex {
  private readonly names = new Set<string>();
  private readonly byLastName = new Map<string, Candidate[]>();
  private readonly imagesByStem = new Map<string, Candidate[]>();

  add(name: string): void {
    this.names.add(name);
    const candidate = { name, path: fold(name) };
    const last = candidate.path.at(-1) ?? "";
    append(this.byLastName, last, candidate);
    if (IMAGE.test(last)) append(this.imagesByStem, stem(last), candidate);
  }

  /** The names that best match `reference`, as written in the file `from`. There are several only in a tie. */
  closest(reference: string, from = ""): string[] {
    const folder = posix.dirname(withSlashes(from));
    const spellings = [reference, withSlashes(unescaped(reference))];
    const exact = spellings.map((path) => posix.join(folder, path)).find((path) => this.names.has(path));
    if (exact !== undefined) return [exact];
    if (from === "" && this.names.has(reference)) return [reference];

    const written = fold(reference);
    const wanted = { home: fold(folder), path: fold(`${folder}/${reference}`), written, reference };
    let best: string[] = [];
    let bestRank: number[] = [];
    for (const candidate of this.namesakes(written.at(-1) ?? "")) {
      const rank = rankOf(candidate, wanted);
      const lead = rank.map((score, at) => score - (bestRank[at] ?? -Infinity)).find((gap) => gap !== 0) ?? 0;
      if (lead > 0) [best, bestRank] = [[], rank];
      if (lead >= 0) best.push(candidate.name);
    }
    return best;
  }

  private namesakes(last: string): Candidate[] {
    const withoutQuery = last.replace(/\?.*/s, "");
    const same = this.byLastName.get(last) ?? this.byLastName.get(withoutQuery);
    return same ?? (IMAGE.test(withoutQuery) ? this.imagesByStem.get(stem(withoutQuery)) : undefined) ?? [];
  }
}

/** Higher is closer, and earlier scores count first. */
function rankOf(
  { name, path }: Candidate,
  wanted: { home: string[]; path: string[]; written: string[]; reference: string },
): number[] {
  const folders = path.slice(0, -1);
  const backwards = (text: string) => [...text].reverse();
  return [
    Number(folders.join("/") === wanted.path.slice(0, -1).join("/")),
    sharedStart(folders.toReversed(), wanted.written.slice(0, -1).reverse()),
    sharedStart(folders, wanted.home),
    -folders.length,
    sharedStart(backwards(posix.basename(name)), backwards(wanted.reference)),
  ];
}

function sharedStart(a: string[], b: string[]): number {
  let count = 0;
  while (count < a.length && a[count] === b[count]) count++;
  return count;
}

/** A path's folders and name, without what differs from one computer or program to the next. */
function fold(path: string): string[] {
  const plain = withSlashes(unescaped(path)).normalize("NFC").toLowerCase().replaceAll('"', "");
  const segments = posix.normalize(plain.replace(/(^|\/)[a-z]:/, "$1")).split("/");
  return segments.map((segment) => segment.trim()).filter((segment) => !/^\.{0,2}$/.test(segment));
}

/** Model sites convert "old oak.tga" to "old_oak.png" or "old oak.tga.png", and leave the model as it was. */
function stem(name: string): string {
  return name.replace(IMAGE, "").replace(IMAGE, "").replaceAll(" ", "_");
}

export function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** A percent sign that starts no escape stays as it is. */
export function unescaped(path: string): string {
  return path.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll("%", ""), "hex");
    return bytes.toString(bytes.toString().includes("\ufffd") ? "latin1" : "utf8");
  });
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
