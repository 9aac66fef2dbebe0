/** Holds this commit to every release. Each folder here is what record.ts saw one release offer and store. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import * as sdk from "../../client-sdk/src/index.js";
import { Journal } from "../../server/cli/batch/journal.js";
import * as library from "../../server/index.js";
import { readSettings } from "../../server/settings/index.js";
import { Folder } from "../cli/command.js";
import { facts, picture, useService } from "../http/service.js";
import { expectSamePicture } from "../support/compare.js";
import { Pixels } from "../support/pixels.js";
import { describeWithRedis } from "../support/redis.js";
import { MODELS, readJson, SIGNING_KEY } from "./inputs.js";
import { describeApi, describeExports, describeFlags } from "./interface.js";
import { restoreSnapshot } from "./redis-snapshot.js";

const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

const missing = (promised, offered) => promised.filter((line) => !offered.includes(line));

/** A bound, such as "Scene.bounces maximum 32", may move outward. */
function isWidened(line, offered) {
  const [key, kind, bound] = line.split(" ");
  if (!/m(in|ax)imum$/i.test(kind)) return false;
  const outward = /max/i.test(kind) ? 1 : -1;
  const bounds = offered.filter((other) => other.startsWith(`${key} ${kind} `)).map((other) => other.split(" ")[2]);
  return bounds.some((other) => outward * (other - bound) > 0);
}

/** Defaults that gave a wrong result. glTF asks for flat shading where there are no normals, so its default is 0. */
const CORRECTED = ["Scene.creaseAngle default 30"];

describe.each(RELEASES)("release %s", (release) => {
  const path = (name) => join(import.meta.dirname, release, name);
  const expectPicture = async (bytes, name) =>
    expectSamePicture(await Pixels.decode(bytes), await Pixels.decode(readFileSync(path(name))));

  const root = mkdtempSync(join(tmpdir(), "shadeline-release-"));
  for (const [name, text] of Object.entries(MODELS)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  afterAll(() => rmSync(root, { recursive: true }));
  const { call, port } = useService({ SHADELINE_FILES_ROOT: root, SHADELINE_SIGNING_KEY: SIGNING_KEY });

  describe("its interface", () => {
    const promised = readJson(path("interface.json"));

    it("keeps every route, option, choice, default and range", async () => {
      const { routes, schemas } = await describeApi(`http://127.0.0.1:${port()}`);
      expect(missing(promised.routes, routes)).toEqual([]);
      const lost = missing(promised.schemas, schemas).filter((line) => !isWidened(line, schemas));
      expect(lost).toEqual(CORRECTED);
    });

    it("keeps every flag", () => {
      expect(missing(promised.flags, describeFlags("dist/server/cli/bin.cjs"))).toEqual([]);
    });

    it("keeps every export of the library and the SDK", () => {
      expect(missing(promised.exports, describeExports(library, sdk))).toEqual([]);
    });

    it("still reads every setting", () => {
      const read = [];
      readSettings(new Proxy({}, { get: (_, name) => void read.push(name) }));
      expect(missing(promised.settings, read)).toEqual([]);
    });
  });

  it.each(readdirSync(path("scenes")).filter((name) => name.endsWith(".json")))(
    "draws the scene %s to the same pixels",
    async (name) => {
      const { bytes } = await library.render(path(`scenes/${name}`), { strict: true });
      await expectPicture(bytes, `scenes/${name.replace(/json$/, "png")}`);
    },
  );

  it.each([...readJson(path("urls.json")).entries()])("serves signed URL %d", async (at, url) => {
    await expectPicture(await picture(call(url)), `urls/${at}.png`);
  });

  it("opens its batch journal whole, and brings the folder up to date", async () => {
    const folder = new Folder(
      Object.fromEntries(Object.entries(MODELS).map(([name, text]) => [`models/${name}`, text])),
    );
    const journal = readFileSync(path("journal.jsonl"), "utf8").replaceAll(
      "FOLDER",
      realpathSync(folder.root).slice(1),
    );
    const lines = journal
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    folder.write({ "pictures/.shadeline-journal": journal });
    for (const { picture } of lines) folder.write({ [`pictures/${picture}`]: "outdated" });

    const opened = new Journal(folder.path("pictures"));
    expect(lines.map(({ picture }) => opened.get(picture))).toMatchObject(lines);
    expect(await folder.run(["render", "models", "-o", "pictures", "--width", "16"])).toMatchObject({ code: 0 });
    const hues = await Promise.all(lines.map(({ picture }) => folder.hue(`pictures/${picture}`)));
    expect(hues.sort()).toEqual(["grey", "red"]);
  });

  describeWithRedis("its stored jobs", (redis) => {
    const { query, done, failed, queued, snapshot } = readJson(path("jobs.json"));
    beforeAll(() => restoreSnapshot(redis.client, snapshot));

    describe("under a new server", () => {
      const { call } = useService({
        get REDIS_URL() {
          return redis.url;
        },
      });

      it("reads those that had finished", async () => {
        expect(await facts(call(`/jobs/${done.id}`))).toMatchObject({ ...done, state: "done" });
        expect(await facts(call(`/jobs/${failed.id}`))).toMatchObject({ ...failed, state: "failed" });
        expect(await picture(call(`/jobs/${done.id}/image`))).toEqual(readFileSync(path("job.png")));
      });

      it("draws the one that was queued, and knows its idempotency key", async () => {
        expect(queued.state).toBe("queued");
        await expect.poll(async () => (await facts(call(`/jobs/${queued.id}`))).state).toBe("done");
        await expectPicture(await picture(call(`/jobs/${queued.id}/image`)), "job.png");
        const repeat = { method: "POST", body: MODELS["plain.obj"], headers: { "idempotency-key": "first" } };
        expect(await (await call(`/jobs?${query}`, repeat)).json()).toMatchObject({ id: queued.id });
      });
    });
  });
});
