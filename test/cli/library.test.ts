import { execFile } from "node:child_process";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { inspect, render, type Scene, ShadelineError } from "../../server/index.js";
import { render as renderRequest } from "../../server/render/index.js";
import { Folder, PART, SQUARE, swatch } from "./command.js";

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

describe("the library", () => {
  it("draws the same from every kind of input, all at once, and leaves the caller's bytes alone", async () => {
    const expected = await renderRequest({ body: PART, query: { width: "32" } });
    const bytes = new Uint8Array(PART);
    const padded = Buffer.concat([Buffer.alloc(3), PART]).subarray(3);
    const scene: Scene = { objects: [{ geometry: { type: "model", file: "examples/part.stl" } }] };
    const inputs = [
      ...["examples/part.stl", pathToFileURL("examples/part.stl"), bytes, bytes.buffer, padded, new Blob([bytes])],
      ...[scene, { files: { "a.stl": bytes } }, [new File([bytes], "a.stl")]],
      { scene, files: { "examples/part.stl": bytes } },
    ];
    const pictures = await Promise.all(inputs.map((input) => render(input, { width: 32, height: undefined })));
    for (const picture of pictures) expect(picture).toEqual({ ...expected, timing: expect.any(Object) });
    expect(PART.equals(bytes)).toBe(true);
  });

  it("merges options into a scene as dotted names do", async () => {
    const scene: Scene = {
      width: 24,
      camera: { fov: 70 },
      environment: "soft",
      objects: [{ geometry: { type: "box" } }],
    };
    const body = Buffer.from(JSON.stringify(scene));
    const expected = await renderRequest({ body, query: { "camera.azimuth": "5", "environment.rotation": "90" } });
    for (const input of [scene, body, { scene, files: {} }]) {
      const { bytes } = await render(input, { camera: { azimuth: 5 }, environment: { rotation: 90 } });
      expect(bytes).toEqual(expected.bytes);
    }
  });

  it("takes typed arrays, and does not change the scene", async () => {
    const typed: Scene = { width: 9, objects: [{ geometry: { type: "mesh", positions: new Float32Array(TRIANGLE) } }] };
    const before = structuredClone(typed);
    const plain = Buffer.from(JSON.stringify({ objects: [{ geometry: { type: "mesh", positions: TRIANGLE } }] }));
    expect((await render(typed, { width: 24 })).bytes).toEqual((await render(plain, { width: 24 })).bytes);
    expect(typed).toEqual(before);
  });

  it("reads side files for a path, and never for bytes", async () => {
    const folder = new Folder({ "a.obj": SQUARE, "a.png": await swatch("red") });
    const options = { material: { texture: folder.path("a.png") } };
    expect(await inspect(folder.path("a.obj"), options)).toMatchObject({ triangles: 2, textures: 1, warnings: [] });
    const scene = { objects: [{ geometry: { type: "model", file: folder.path("a.obj") } }] };
    await expect(inspect(Buffer.from(JSON.stringify(scene)))).rejects.toMatchObject({ code: "missing_file" });
  });

  it("throws its own error", async () => {
    const error = await render(PART, { width: -1 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ShadelineError);
    expect(error).toMatchObject({ status: 400, code: "invalid_request", errors: [{ path: "width" }] });
    await expect(render("gone.stl")).rejects.toMatchObject({ status: 404, code: "not_found" });
    for (const wrong of [undefined, 7, [1], { files: { a: "text" } }]) {
      await expect(render(wrong as never)).rejects.toMatchObject({ code: "invalid_request" });
    }
  });

  it("lets the process end", async () => {
    const program = `import { render } from "./dist/server/index.js";
      console.log((await render("examples/part.stl", { width: 8 })).contentType);`;
    const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program]);
    expect(stdout).toBe("image/png\n");
  });
});
