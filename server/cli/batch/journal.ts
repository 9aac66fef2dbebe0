/** What each picture in a folder was drawn from. A line is added for each, so an interrupted run loses nothing. */
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { FileInfo } from "../../sources/file-cache.js";
import { identityOf, writeAtomically } from "../output.js";

const NAME = ".shadeline-journal";

const lineSchema = z.object({
  /** The path, relative to the output folder. */
  picture: z.string(),
  /** A hash of the release, the options and every file's content. */
  fingerprint: z.string(),
  /** A hash of the release and the options. Another release may find other references in the same files. */
  recipe: z.string().optional(),
  /** Tells whether the picture is still the one that was written. */
  stamp: z.string(),
  /** By address. Lets a later run check a file without reading it. */
  files: z.array(z.tuple([z.string(), z.custom<FileInfo>((info) => Boolean((info as FileInfo)?.references))])),
});

export type Line = z.infer<typeof lineSchema>;

export class Journal {
  private readonly path: string;
  private readonly lines = new Map<string, Line>();

  /** Rewrites the file without what is outdated or cut off, which also shows early that the folder can be written. */
  constructor(private readonly folder: string) {
    this.path = join(folder, NAME);
    const texts = existsSync(this.path) ? readFileSync(this.path, "utf8").split("\n") : [];
    for (const line of texts.map(parseLine)) {
      if (line && existsSync(join(folder, line.picture))) this.lines.set(line.picture, line);
    }
    writeAtomically(this.path, [...this.lines.values()].map(toText).join(""));
  }

  get ignoresCase(): boolean {
    return identityOf(join(this.folder, NAME.toUpperCase())) === identityOf(this.path);
  }

  get(picture: string): Line | undefined {
    return this.lines.get(picture);
  }

  add(line: Line): void {
    appendFileSync(this.path, toText(line));
  }
}

function toText(line: Line): string {
  return `${JSON.stringify(line)}\n`;
}

function parseLine(text: string): Line | undefined {
  try {
    return lineSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
