import { render } from "../../server/render/index.js";
import { Pixels } from "./pixels.js";

export type Picture = Pixels & { warnings: string[] };

/**
 * Renders a scene, or the bytes of a model file, in this process and decodes the result.
 *
 *     const { width, warnings } = await picture(stl, { width: 64, "camera.azimuth": 45 });
 */
export async function picture(input: object | Uint8Array, query: Record<string, unknown> = {}): Promise<Picture> {
  const body = input instanceof Uint8Array ? input : new TextEncoder().encode(JSON.stringify(input));
  const asText = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));
  const { bytes, warnings } = await render({
    body,
    query: Object.fromEntries(Object.entries(query).map(([key, value]) => [key, asText(value)])),
  });
  return Object.assign(await Pixels.decode(bytes), { warnings });
}
