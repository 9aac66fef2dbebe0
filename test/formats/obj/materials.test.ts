import { describe, expect, it } from "vitest";
import { readObj } from "../../../server/formats/obj/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { expectToSurviveDamage, sideFiles } from "../damage.js";

const FACE = "f 1/1 2/1 3/1\n";
const IMAGES = { "oak plank.png": "1", "mask.png": "2", "oak_normal.png": "3" };
const RED = "newmtl a\nKd 1 0 0\n";
const read = (head, files) =>
  readObj(
    Buffer.from(`v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n${head}\n${FACE}`),
    DEFAULT_LIMITS,
    sideFiles({ ...IMAGES, ...files }),
  );
const withLibrary = (library) => read("mtllib a.mtl\nusemtl a", { "a.mtl": library });
const material = (text) => withLibrary(`newmtl a\n${text}\n`).parts[0].material;

describe("MTL", () => {
  it.each([
    ["spaces in the name", "mtllib my old.mtl # note\nusemtl a", { "my old.mtl": RED, "b.mtl": "" }, 0],
    ["several names", "mtllib b.mtl my old.mtl\nusemtl a", { "my old.mtl": RED, "b.mtl": "newmtl b" }, 0],
    ["no mtllib", "usemtl a", { "a.mtl": RED }, 0],
    ["a misnamed mtllib", "mtllib gone.mtl\nusemtl a", { "a.mtl": RED }, 1],
    ["no usemtl", "mtllib a.mtl", { "a.mtl": RED }, 0],
    ["another case", "usemtl A", { "a.mtl": `${RED}newmtl b` }, 0],
    ["a # in the name", "usemtl M #2", { "a.mtl": "newmtl M #2\nKd 1 0 0\nnewmtl M #3\nKd 0 1 0" }, 0],
    [
      "GBK in the MTL alone",
      "usemtl 红色",
      { "a.mtl": Buffer.from("newmtl \xba\xec\xc9\xab\nKd 1 0 0\nnewmtl b", "latin1") },
      0,
    ],
    ["another encoding", "usemtl é", { "a.mtl": Buffer.from("newmtl é\rKd 255 0 0\rnewmtl b", "latin1") }, 0],
  ])("finds the material with %s", (_, head, files, warnings) => {
    const model = read(head, files);
    expect(model.parts[0].material.color).toEqual([1, 0, 0, 1]);
    expect(model.warnings).toHaveLength(warnings);
  });

  it("warns of what is missing or makes no sense", () => {
    expect(read("mtllib gone.mtl\nusemtl a", {}).warnings.join()).toMatch(/"gone.mtl" is missing/);
    expect(withLibrary("newmtl b\nnewmtl c").warnings.join()).toMatch(/defines "a"/);
    expect(withLibrary("newmtl a\nKd red\nmap_Kd gone.png").warnings.join()).toMatch(/"gone.png" is missing.*"kd red"/);
  });

  it.each([
    ["d 0.25\nTr 0", 0.25],
    ["Tr 0,25", 0.75],
    ["Tr 1", 1],
    ["d 0", 1],
    ["d -halo 0.5", 0.5],
  ])("reads the opacity of %j", (text, alpha) => expect(material(text).color[3]).toBe(alpha));

  it("keeps an invisible material beside a visible one", () => {
    const { parts } = read(`usemtl a\n${FACE}usemtl b`, { "a.mtl": `${RED}newmtl b\nd 0` });
    expect(parts.map((part) => part.material.color[3])).toEqual([1, 0]);
  });

  it("reads sRGB colours and highlights", () => {
    expect(material("Kd 0.5").color[2]).toBeCloseTo(0.214, 3);
    expect(material("Ks 1 1 0\nNs 90\nKe 0 4 0")).toMatchObject({
      specular: [1, 1, 0],
      shininess: 90,
      emissive: [0, 4, 0],
    });
    expect(material("Ks 1 1 1\nNs 0").specular).toEqual([0, 0, 0]);
  });

  it("shows a texture beside a black Kd", () => {
    expect(material("Kd 0 0 0\nmap_Kd oak plank.png").color).toEqual([1, 1, 1, 1]);
    expect(material("Kd 0 0 0\nmap_Kd gone.png").color[0]).toBeGreaterThan(0.1);
    expect(material("Kd 0 0 0").color).toEqual([0, 0, 0, 1]);
  });

  it.each(["0.4 0.4 0.4", "0.588", "0.752941 0.752941 0.756863", "204 204 204"])(
    "shows a texture alone beside Kd %s",
    (kd) => {
      expect(material(`Kd ${kd}\nmap_Kd mask.png`).color).toEqual([1, 1, 1, 1]);
      expect(material(`Kd ${kd}\nmap_Kd gone.png`).color[0]).toBeLessThan(0.7);
    },
  );

  it("tints a texture with a Kd that has a hue", () => {
    expect(material("Kd 1 1 0\nmap_Kd mask.png").color).toEqual([1, 1, 0, 1]);
    expect(material("Kd 0.8 0.8 0.75\nmap_Kd mask.png").color[0]).toBeCloseTo(0.604, 3);
  });

  it("drops a grey Kd only for the faces that have vertex colours", () => {
    const painted = "v 0 0 1 1 0 0\nv 1 0 1 1 0 0\nv 0 1 1 1 0 0\nusemtl a\nf 4 5 6\nusemtl b";
    const { parts } = read(painted, { "a.mtl": "newmtl a\nKd 0.5\nnewmtl b\nKd 0.5" });
    expect(parts.map((part) => part.material.color[0])).toEqual([1, expect.closeTo(0.214)]);
  });

  it("takes a bump map whatever its name, unless there is a normal map", () => {
    expect(material("map_Bump -bm 0.5 mask.png")).toMatchObject({
      textures: { bump: { image: { name: "mask.png" } } },
      pbr: { normalScale: 0.5 },
    });
    const { textures, pbr } = material("bump -bm 3 mask.png\nnorm oak plank.png");
    expect([Object.keys(textures), pbr.normalScale]).toEqual([["normal"], 1]);
  });

  it.each([
    ["bump gone.png", '"gone.png" is missing'],
    ["map_Ka mask.png", "map_Ka"],
  ])("gives only an advisory warning for %s", (text, warning) => {
    expect(withLibrary(`newmtl a\n${text}`).warnings).toEqual([expect.stringMatching(`${warning}.*advisory`)]);
  });

  it("reads metal and roughness maps, apart or in one image", () => {
    expect(material("Pm 0\nPr 0.5\nmap_Pm mask.png\nmap_Pr oak plank.png")).toMatchObject({
      textures: { metallic: { image: { name: "mask.png" } }, roughness: { image: { name: "oak plank.png" } } },
      pbr: { metallic: 1, roughness: 0.5 },
    });
    expect(Object.keys(material("map_Pm mask.png\nmap_Pr mask.png").textures)).toEqual(["metallicRoughness"]);
    expect(material("map_Pm -imfchan r mask.png\nmap_Pr -imfchan m mask.png").textures).toMatchObject({
      metallic: { channel: "r" },
      roughness: { channel: "a" },
    });
    expect(material("map_Pm gone.png").pbr.metallic).toBe(0);
  });

  it("reads map options", () => {
    const { textures, pbr } = material(
      "map_Kd -blendu on -s 2 3 -o .5 .25 0 -mm 0 1 -clamp on oak plank.png\nmap_d mask.png\nbump oak_normal.png -bm 2",
    );
    // The bottom left, (0, 1), goes to 0.5 across and 0.25 up.
    expect(textures.color).toMatchObject({ wrapU: "clamp", transform: [2, 0, 0, 3, 0.5, -2.25] });
    expect(Object.values(textures).map(({ image }) => image.name)).toEqual(Object.keys(IMAGES));
    expect(pbr.normalScale).toBe(2);
  });

  it("reads the PBR keys", () => {
    expect(material("Pr .2\nPm 1\nPc .5")).toMatchObject({
      type: "pbr",
      pbr: { roughness: 0.2, metallic: 1, clearcoat: 0.5 },
    });
  });

  it("survives damage", () => {
    expectToSurviveDamage(
      `${RED}Ks 1 \\\n1 1\nNs 9\nd .5\nPr .5\nmap_Kd -s 2 2 1 -clamp on oak plank.png\n`,
      withLibrary,
    );
  });
});
