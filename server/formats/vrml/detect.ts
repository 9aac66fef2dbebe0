import { decodeHead } from "../../parsing/bytes.js";
import { rootName } from "../../parsing/xml/root-name.js";

/** From the first line of VRML or of X3D's classic encoding. */
export function classicHeader(bytes: Uint8Array): { isX3d: boolean; version: number } | undefined {
  const match = /^\s*#[ \t]*(VRML|X3D)[ \t]*V?(\d+)/i.exec(decodeHead(bytes));
  return match ? { isX3d: match[1].toUpperCase() === "X3D", version: Number(match[2]) } : undefined;
}

export function isVrml(bytes: Uint8Array): boolean {
  return classicHeader(bytes)?.isX3d === false;
}

export function isX3d(bytes: Uint8Array): boolean {
  return classicHeader(bytes)?.isX3d ?? rootName(bytes) === "X3D";
}
