// Compiled, and never run, by package.test.ts.
import { createClient, type Options, type Scene, ShadelineError } from "@shadeline/client";

export async function use(bytes: Uint8Array, files: File[]): Promise<unknown[]> {
  const client = createClient("http://localhost:3000", { fetch, apiKey: undefined });
  const mesh = { positions: new Float32Array(9), indices: new Uint32Array(3), sharpEdges: new Uint16Array(2) };
  const scene: Scene = { objects: [{ geometry: { type: "mesh", ...mesh } }], lights: [{ type: "ambient" }] };
  const frozen = { engine: "raytrace", camera: { position: [0, 1, 2] }, views: ["top"] } as const;
  const options: Options = { background: [1, 0, 0], material: { color: [1, 0, 0, 0.5] }, turntable: {} };

  const picture = await client.render(bytes, { quality: 90, camera: { azimuth: 45 } });
  await client.render({ objects: [{ geometry: { type: "torus", tube: 0.2 } }] }, frozen);
  await client.render({ scene, files: { "a.stl": bytes, "b.stl": new Blob([]) } }, options);
  await client.render(bytes.buffer, {}, { signal: undefined });
  const triangles: number = (await client.inspect(files)).triangles;
  const job = await client.jobs.get((await client.jobs.submit(scene)).id);

  // @ts-expect-error: an unknown option
  await client.render(bytes, { widht: 256 });
  // @ts-expect-error: an unknown nested key
  await client.render(bytes, { camera: { azimut: 45, fov: 30 } });
  // @ts-expect-error: not one of the values
  await client.render(bytes, { samples: 3 });
  // @ts-expect-error: too short
  await client.render(bytes, { camera: { position: [0, 1] } });
  // @ts-expect-error: a point light needs a position
  await client.render(bytes, { lights: [{ type: "point" }] });
  // @ts-expect-error: a key of another shape
  await client.render({ objects: [{ geometry: { type: "box", radius: 1 } }] });
  // @ts-expect-error: an unknown key of a scene
  await client.render({ width: 1, object: [] });
  // @ts-expect-error: a path is not a file
  await client.render("part.stl");
  // @ts-expect-error: bytes have no names
  await client.render([bytes]);
  // @ts-expect-error: not a code
  const isWrong = new ShadelineError("timeout", "").code === "timed_out";

  return [new Blob([picture.bytes]), triangles, job.state === "done" && job.timing.render, isWrong];
}
