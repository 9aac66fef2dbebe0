import type { Zip } from "../../files/zip/index.js";
import { decodeHead, signature } from "../../parsing/bytes.js";

const LAYER_NAME = /\.usd[ac]?$/i;
const USDZ_ALIGNMENT = 64;

export function isCrate(bytes: Uint8Array): boolean {
  return signature(bytes, 8) === "PXR-USDC";
}

export function isUsd(bytes: Uint8Array): boolean {
  return isCrate(bytes) || /^\s*#usda\s/i.test(decodeHead(bytes));
}

/** A package's root layer is its first file. */
export function usdzRootName(zip: Zip): string | undefined {
  const name = zip.entries[0]?.name;
  return name && LAYER_NAME.test(name) ? name : undefined;
}

/**
 * A package starts with a layer, and stores its files uncompressed at multiples of 64 bytes. Any other zip of layers
 * is a folder, whose root is found from the references, since its first file may be any of them.
 */
export function isUsdz(zip: Zip): boolean {
  const root = usdzRootName(zip);
  const start = root && zip.storedAt(root);
  return typeof start === "number" && start % USDZ_ALIGNMENT === 0;
}
