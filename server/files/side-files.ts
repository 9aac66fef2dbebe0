/** Matches what a model calls a file with the names of the files that were sent. It handles names only. */

import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import { decodeWindows1252 } from "../scene/text.js";
import { fileNameSpellings, isAscii, referenceSpellings } from "./spellings.js";

const IMAGE = /\.(png|jpe?g|jfif|webp|gif|bmp|tga|tiff?|dds|ktx2?|basis|avif|psd|exr|hdr)$/i;
/** Bounds the total length of the names, and of the references, that are tried in a dozen other code pages. */
const MAX_RESPELLED_LENGTH = 100_000;

/** A gzipped file stands for the file inside it. */
export function withoutGz(name: string): string {
  return name.replace(/(?<=[^/])\.gz$/i, "");
}

export function isImageName(name: string): boolean {
  return IMAGE.test(name);
}

/** What operating systems leave in folders and archives. */
export function isSystemFile(name: string): boolean {
  return /(^|[\\/])(__MACOSX[\\/]|\._[^\\/]*$|(\.DS_Store|Thumbs\.db|desktop\.ini)$)/i.test(name);
}

interface Candidate {
  name: string;
  /** Its segments, normalized by `normalizePath`. */
  path: string[];
  /** Whether `path` is the name as another code page reads it. */
  isRespelled: boolean;
}

export class NameIndex {
  private readonly names = new Set<string>();
  private readonly byLastName = new Map<string, Candidate[]>();
  private readonly imagesByStem = new Map<string, Candidate[]>();
  /** Names outside ASCII. Their other spellings are indexed only when a reference needs them. */
  private readonly pending: string[] = [];
  private readonly referenceSpellings = new Map<string, string[]>();
  private readonly respelled = { names: 0, references: 0 };

  add(name: string): void {
    this.names.add(name);
    this.addSpelling(name, name);
    if (!isAscii(name)) this.pending.push(name);
  }

  /** The names that best match `reference`, as written in the file `from`. There are several only in a tie. */
  closest(reference: string, from = ""): string[] {
    const folder = posix.dirname(withSlashes(from));
    const paths = [reference, withSlashes(unescaped(reference))];
    const exact = paths.map((path) => posix.join(folder, path)).find((path) => this.names.has(path));
    if (exact !== undefined) return [exact];
    if (from === "" && this.names.has(reference)) return [reference];

    const home = normalizePath(folder);
    let best = new Set<string>();
    let bestRank: number[] = [];
    for (const spelling of [reference, ...this.otherSpellings(reference)]) {
      const written = normalizePath(spelling);
      const wanted = { home, path: normalizePath(`${folder}/${spelling}`), written, reference };
      const { candidates, isSameName } = this.withSameName(written.at(-1) ?? "");
      for (const candidate of candidates) {
        const guesses = Number(spelling !== reference) + Number(candidate.isRespelled);
        const rank = [Number(isSameName), ...rankOf(candidate, wanted, guesses)];
        const lead = rank.map((score, at) => score - (bestRank[at] ?? -Infinity)).find((gap) => gap !== 0) ?? 0;
        if (lead > 0) [best, bestRank] = [new Set(), rank];
        if (lead >= 0) best.add(candidate.name);
      }
    }
    return [...best];
  }

  private addSpelling(name: string, spelling: string): void {
    const candidate = { name, path: normalizePath(spelling), isRespelled: spelling !== name };
    const last = candidate.path.at(-1) ?? "";
    // An ASCII name is found as it is, however its folders are spelt.
    if (candidate.isRespelled && isAscii(last)) return;
    append(this.byLastName, last, candidate);
    if (IMAGE.test(last)) append(this.imagesByStem, stem(last), candidate);
  }

  private otherSpellings(reference: string): string[] {
    const plain = unescaped(reference);
    if (isAscii(plain)) return [];
    for (const name of this.pending.splice(0)) {
      if (this.mayRespell("names", name)) for (const each of pathSpellings(name)) this.addSpelling(name, each);
    }
    if (!this.referenceSpellings.has(plain) && this.mayRespell("references", plain)) {
      this.referenceSpellings.set(plain, referenceSpellings(plain));
    }
    return this.referenceSpellings.get(plain) ?? [];
  }

  private mayRespell(kind: "names" | "references", text: string): boolean {
    this.respelled[kind] += text.length;
    return this.respelled[kind] <= MAX_RESPELLED_LENGTH;
  }

  private withSameName(last: string): { candidates: Candidate[]; isSameName: boolean } {
    const withoutQuery = last.replace(/\?.*/s, "");
    const same = this.byLastName.get(last) ?? this.byLastName.get(withoutQuery);
    const similar = IMAGE.test(withoutQuery) ? this.imagesByStem.get(stem(withoutQuery)) : undefined;
    return { candidates: same ?? similar ?? [], isSameName: same !== undefined };
  }
}

/** A path may start with the name of a zip, which need not be in the encoding of the names inside it. */
function pathSpellings(path: string): string[] {
  const start = /^.*\.zip\//is.exec(path)?.[0] ?? "";
  return fileNameSpellings(path.slice(start.length)).map((rest) => start + rest);
}

/** Higher is closer, and earlier scores count first. */
function rankOf(
  { name, path }: Candidate,
  wanted: { home: string[]; path: string[]; written: string[]; reference: string },
  guesses: number,
): number[] {
  const folders = path.slice(0, -1);
  const backwards = (text: string) => [...text].reverse();
  return [
    Number(folders.join("/") === wanted.path.slice(0, -1).join("/")),
    sharedStart(folders.toReversed(), wanted.written.slice(0, -1).reverse()),
    sharedStart(folders, wanted.home),
    -folders.length,
    -guesses,
    sharedStart(backwards(posix.basename(name)), backwards(wanted.reference)),
  ];
}

function sharedStart(a: string[], b: string[]): number {
  let count = 0;
  while (count < a.length && a[count] === b[count]) count++;
  return count;
}

/** A path's folders and name, without what differs from one computer or program to the next. */
function normalizePath(path: string): string[] {
  const plain = withSlashes(unescaped(withoutGz(path)))
    .normalize("NFC")
    .toLowerCase()
    .replaceAll('"', "");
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
    return isUtf8(bytes) ? bytes.toString() : decodeWindows1252(bytes);
  });
}

export function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
