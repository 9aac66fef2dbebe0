/** Resolves asset paths among the files sent and inside `.usdz` packages, and parses each layer once. */

import { posix } from "node:path";
import { NameIndex, withSlashes } from "../../files/side-files.js";
import { isZip, openZip } from "../../files/zip/index.js";
import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { aboutFile, checkCount, isUnreadable, unreadable, WHERE_FILES_GO } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Image } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { isUsd, usdzRootName } from "./detect.js";
import type { Layer } from "./layer.js";
import { parseLayer } from "./parse.js";

const MAX_PACKAGE_DEPTH = 8;

/** One object for each file. */
export interface Asset {
  /** Its path from the model's folder, or from the top of its package. */
  name: string;
  bytes: Uint8Array;
  folder: Folder;
}

/** The files sent, or those of a package. */
interface Folder {
  depth: number;
  find(path: string): Asset | undefined;
}

export interface LayerFile {
  asset: Asset;
  layer: Layer;
}

/** An asset path as seen from the top of the folder that holds `from`. */
export function anchor(assetPath: string, from: Asset): string {
  const path = withSlashes(assetPath);
  return /^(\/|[a-z][\w+.-]*:)/i.test(path) ? path : posix.join(posix.dirname(from.name), path);
}

export class Assets {
  private readonly layers = new Map<Asset, LayerFile | undefined>();
  private readonly packages = new Map<Asset, { folder: Folder; rootName?: string }>();
  private readonly images = new Map<Asset, Image>();
  private readonly sent: Folder;

  constructor(
    private readonly context: ReadContext,
    private readonly budget: Budget,
    private readonly warnings: Set<string>,
  ) {
    const home = posix.dirname(`/${context.name}`);
    const known = new Map<string, Asset>();
    const find = (path: string): Asset | undefined => {
      const file = context.sideFile(path);
      if (!file) return undefined;
      const name = posix.relative(home, `/${file.name}`);
      return cached(known, name, () => ({ name, bytes: file.bytes, folder: this.sent }));
    };
    this.sent = { depth: 0, find };
  }

  root(bytes: Uint8Array): LayerFile {
    const name = posix.basename(this.context.name);
    const listed = this.context.fileNames.includes(this.context.name) ? this.sent.find(name) : undefined;
    const asset = listed?.bytes === bytes ? listed : { name, bytes, folder: this.sent };
    const file = this.open(asset);
    this.layers.set(asset, file);
    return file;
  }

  /** `a.usdz[b.png]` is a file inside a package. */
  find(assetPath: string, from: Asset): Asset | undefined {
    const isPackaged = /\.usdz\[/i.test(assetPath) && assetPath.endsWith("]");
    const [outer, ...inner] = isPackaged ? assetPath.split("[").map((part) => part.split("]")[0]) : [assetPath];
    let asset = from.folder.find(anchor(outer, from));
    for (const name of inner) asset = asset && isZip(asset.bytes) ? this.unpack(asset).folder.find(name) : undefined;
    return asset;
  }

  /** Warns of a layer that is missing or cannot be read. */
  layer(assetPath: string, from: Asset): LayerFile | undefined {
    const asset = this.find(assetPath, from);
    if (!asset) {
      this.warnings.add(`The layer ${quote(anchor(assetPath, from))} is missing. ${WHERE_FILES_GO}`);
      return undefined;
    }
    return cached(this.layers, asset, () => {
      try {
        if (isZip(asset.bytes) || isUsd(asset.bytes)) return this.open(asset);
        this.warnings.add(`The layer ${quote(asset.name)} is left out, because it is not a USD file.`);
      } catch (error) {
        if (!isUnreadable(error)) throw aboutFile(asset.name, error);
        this.warnings.add(`The layer ${quote(asset.name)} is left out. ${error.detail}`);
      }
      return undefined;
    });
  }

  /** One `Image` for each file. */
  image(assetPath: string, from: Asset): Image | undefined {
    const asset = this.find(assetPath, from);
    return asset && cached(this.images, asset, () => ({ name: asset.name, bytes: asset.bytes }));
  }

  /** About the values that the parsers have left out so far. */
  layerWarnings(): string[] {
    return [...this.layers.values()].flatMap((file) => [...(file?.layer.warnings ?? [])]);
  }

  private open(asset: Asset): LayerFile {
    if (!isZip(asset.bytes)) return { asset, layer: parseLayer(asset.bytes, this.budget) };
    const { folder, rootName } = this.unpack(asset);
    const root = rootName === undefined ? undefined : folder.find(rootName);
    if (!root) throw unreadable("The package has no USD layer.");
    return cached(this.layers, root, () => this.open(root)) as LayerFile;
  }

  private unpack(asset: Asset): { folder: Folder; rootName?: string } {
    return cached(this.packages, asset, () => {
      const depth = asset.folder.depth + 1;
      checkCount(depth, MAX_PACKAGE_DEPTH, "packages inside one another", "Flatten the stage.");
      const zip = openZip(asset.bytes);
      const sizes = new Map(zip.entries.map(({ name, size }) => [name, size]));
      const index = new NameIndex();
      for (const name of sizes.keys()) index.add(name);
      const known = new Map<string, Asset>();
      const find = (path: string): Asset | undefined => {
        const [name] = index.closest(path);
        if (name === undefined) return asset.folder.find(anchor(path, asset));
        return cached(known, name, () => {
          this.budget.spend(sizes.get(name) ?? 0);
          return { name, bytes: zip.read(name), folder };
        });
      };
      const folder: Folder = { depth, find };
      return { folder, rootName: usdzRootName(zip) };
    });
  }
}
