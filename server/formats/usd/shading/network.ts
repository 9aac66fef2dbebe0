/** Follows the connections of a shading network, through node graphs and materials' interfaces. */

import type { Prim } from "../compose/prim.js";

/** Longer chains are taken for cycles. */
export const MAX_CONNECTIONS = 64;

/** An attribute: a shader's output, or one that holds a value. */
export interface Port {
  prim: Prim;
  name: string;
}

export function isOutput({ prim, name }: Port): boolean {
  return prim.type === "Shader" && name.startsWith("outputs:");
}

/** The shader's output that feeds an attribute, or else the outermost attribute on the way that has a value. */
export function sourceOf(start: Prim, attribute: string): Port | undefined {
  let port: Port = { prim: start, name: attribute };
  let valued: Port | undefined;
  for (let step = 0; step < MAX_CONNECTIONS; step++) {
    if (isOutput(port)) return port;
    if (port.prim.value(port.name) !== undefined) valued = port;
    const [path] = port.prim.connections(port.name);
    const prim = path === undefined ? undefined : start.primAt(path);
    if (!prim) break;
    port = { prim, name: path.split(".")[1] ?? "outputs:out" };
  }
  return valued;
}

export function inputText(shader: Prim, input: string): string | undefined {
  const port = sourceOf(shader, `inputs:${input}`);
  return port?.prim.text(port.name);
}

export function inputNumbers(shader: Prim, input: string): number[] | undefined {
  const port = sourceOf(shader, `inputs:${input}`);
  return port && numbersAt(port);
}

/** Up to four finite numbers. */
export function numbersAt({ prim, name }: Port): number[] | undefined {
  const numbers = [...(prim.numbers(name)?.subarray(0, 4) ?? [prim.number(name) ?? Number.NaN])];
  return numbers.length > 0 && numbers.every(Number.isFinite) ? numbers : undefined;
}

/** MaterialX's copies of the preview nodes, such as `ND_UsdUVTexture`, get the names of the originals. */
export function shaderId(shader: Prim): string {
  return (shader.text("info:id") ?? "").replace(/^ND_/, "");
}
