/** Every way in gives the same picture of a public sample in each format, whatever the file is called. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { createClient } from "../../client-sdk/src/index.js";
import { guessFormat, isArchive } from "../../server/formats/detect.js";
import { formatByName } from "../../server/formats/names.js";
import { render } from "../../server/index.js";
import { Folder } from "../cli/command.js";
import { picture, useService } from "../http/service.js";
import { describeWithSamples } from "../support/samples.js";
import { zipOf } from "../support/zip.js";
import { readExpected } from "./folders.js";

/** One of each format, and those with the most kinds of side files. */
const NAMES = `3dm-logo 3ds-cubes amf-rook-zipped dae-duck dae-kmz-macky drc-bunny fbx-max-embedded-ascii ifc-open-house
  iges-cube off-comments step-s1-external-parts usd-box-animated usd-teapot usd-tractor vox-axes vrml-kicad-switch
  x3d-dolphin`.split(/\s+/);
const CAPTURES = `splat-guitar-compressed splat-massa-splat splat-narcissus-sog splat-playbot-gltf splat-playbot-ply
  splat-playbot-spz4 points-agisoft-xyz points-autzen-laz points-autzen-pts points-milk-pcd points-warsaw-las`.split(
  /\s+/,
);
const CONTENT_TYPES = ["application/json", "text/plain", "application/x-www-form-urlencoded", "model/stl"];
const OPTIONS = { width: 32 };

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
}

function describeWaysIn(folder, names) {
  const service = useService({ SHADELINE_FILES_ROOT: folder });
  const expected = readExpected(folder);

  it.each(names)("draws %s alike", { timeout: 120_000 }, async (name) => {
    const client = createClient(`http://127.0.0.1:${service.port()}`);
    const { file } = expected[name];
    const files = filesIn(join(folder, name));
    const wanted = Buffer.from((await client.render({ files }, OPTIONS)).bytes);
    const expectAlike = (way, bytes) => expect(wanted.equals(bytes), way).toBe(true);

    const body = Object.keys(files).length === 1 ? files[file] : zipOf(files);
    const headers = { "content-type": CONTENT_TYPES[names.indexOf(name) % CONTENT_TYPES.length] };
    expectAlike("a bare body", await picture(service.post(body, "width=32", headers)));
    expectAlike("a gzip", await picture(service.post(gzipSync(body, { level: 1 }), "width=32")));
    expectAlike("a zip", await picture(service.post(zipOf(files), "width=32")));
    expectAlike("the library", (await render(join(folder, name, file), OPTIONS)).bytes);
    expectAlike("a thumbnail", await picture(fetch(await client.thumbnailUrl(`${name}/${file}`, OPTIONS))));
    expectAlike("a job", (await client.jobs.wait((await client.jobs.submit({ files }, OPTIONS)).id)).bytes);

    const local = new Folder(files);
    const { code, stderr } = await local.run(["render", ".", "-o", "out", "--width", "32", "-j1"]);
    expect(code, stderr).toBe(0);
    expectAlike("folder mode", local.read(`out/${file}.png`));
  });
}

function describeDetection(folder) {
  it("tells each file's format from its bytes alone, and takes no other file for a model", () => {
    const wrong = Object.entries(filesIn(folder)).filter(([name, bytes]) => {
      // A glTF buffer may resemble an STL, or be a Draco file, so only its name tells.
      if (name.endsWith(".bin")) return false;
      const found = isArchive(bytes) ? undefined : guessFormat("a.obj", bytes);
      return found?.id !== formatByName(name)?.id;
    });
    expect(wrong.map(([name]) => name)).toEqual([]);
  });
}

describeWithSamples("ways in", (folder) => describeWaysIn(folder, NAMES), "samples-2");
describeWithSamples("ways in for captures", (folder) => describeWaysIn(folder, CAPTURES), "samples-3");

describe("detection", () => {
  describeWithSamples("samples", describeDetection);
  describeWithSamples("samples-2", describeDetection, "samples-2");
  describeWithSamples("samples-3", describeDetection, "samples-3");
});
