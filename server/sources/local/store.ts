import { parse, relative, resolve, sep } from "node:path";
import { quote, RequestError } from "../../scene/errors.js";
import { DiskStore } from "../disk.js";
import { isUrl } from "../store.js";

/** The whole disk, as seen from one folder: paths start there, and so do the names in messages. */
export class LocalStore extends DiskStore {
  private readonly diskRoot: string;

  /** `home` is absolute. */
  constructor(private readonly baseFolder: string) {
    const { root } = parse(baseFolder);
    super(root);
    this.diskRoot = root;
  }

  override locate(source: string): string {
    refuseUrl(source);
    return withForwardSlashes(relative(this.diskRoot, resolve(this.baseFolder, source)));
  }

  override nameOf(address: string): string {
    return withForwardSlashes(relative(this.baseFolder, this.pathOf(address)));
  }

  pathOf(address: string): string {
    return resolve(this.diskRoot, address);
  }
}

export function refuseUrl(source: string): void {
  if (!isUrl(source)) return;
  const detail = `${quote(source)} is a URL, which only a server loads. Download the file, and give its path.`;
  throw new RequestError("forbidden_source", detail);
}

function withForwardSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}
