import { expect, it } from "vitest";
import { meshOf, open, rounded, TRIANGLE, withAccessors } from "./support.js";

const files = { "a.png": new Uint8Array([1]), "b.webp": new Uint8Array([2]) };

async function partWith(material) {
  const bytes = withAccessors(
    [
      ["VEC3", TRIANGLE],
      ["VEC2", [0, 0, 0, 0, 0, 0]],
      ["VEC2", [1, 1, 1, 1, 1, 1]],
    ],
    {
      meshes: meshOf({ material: 0, attributes: { POSITION: 0, TEXCOORD_0: 1, TEXCOORD_1: 2, TEXCOORD_4: 2 } }),
      materials: [material],
      images: [{ uri: "a.png" }, { uri: "b.webp" }, { uri: "lost.png" }],
      samplers: [{ wrapS: 33071, wrapT: 33648, magFilter: 9728 }],
      textures: [
        { source: 0, sampler: 0 },
        { source: 0, extensions: { EXT_texture_webp: { source: 1 } } },
        { source: 0, extensions: { KHR_texture_basisu: { source: 2 } } },
        { source: 2 },
      ],
    },
  );
  const { parts, warnings } = await open(bytes, { files });
  return { ...parts[0], warnings };
}

it("gives the specification's defaults", async () => {
  expect((await partWith({})).material).toMatchObject({
    type: "pbr",
    color: [1, 1, 1, 1],
    side: "front",
    alphaMode: "opaque",
    pbr: { metallic: 1, roughness: 1 },
  });
});

it("carries dispersion", async () => {
  const { material } = await partWith({ extensions: { KHR_materials_dispersion: { dispersion: 2.04 } } });
  expect(material.pbr.dispersion).toBe(2.04);
});

it("carries factors and extensions", async () => {
  const { material } = await partWith({
    pbrMetallicRoughness: { baseColorFactor: [1, 0.5, 0, 0.1], metallicFactor: 0, roughnessFactor: 0.5 },
    emissiveFactor: [0, 0.5, 1],
    alphaMode: "MASK",
    alphaCutoff: 0.25,
    extensions: {
      KHR_materials_emissive_strength: { emissiveStrength: 4 },
      KHR_materials_ior: { ior: 1.33 },
      KHR_materials_transmission: { transmissionFactor: 0.75 },
      KHR_materials_volume: { thicknessFactor: 4, attenuationDistance: 2, attenuationColor: [1, 0.5, 0] },
      KHR_materials_clearcoat: { clearcoatFactor: 0.3 },
      KHR_materials_sheen: { sheenRoughnessFactor: 0.2 },
      KHR_materials_specular: { specularFactor: 0.6 },
    },
  });
  expect(material).toMatchObject({
    color: [1, 0.5, 0, 0.1],
    emissive: [0, 2, 4],
    alphaMode: "mask",
    alphaCutoff: 0.25,
  });
  expect(material).toMatchObject({ ior: 1.33, transmission: 0.75, shininess: 30, specular: [0.16, 0.16, 0.16] });
  expect(material.pbr).toMatchObject({
    attenuation: [1, 0.5, 0],
    attenuationDistance: 2,
    clearcoat: 0.3,
    sheenRoughness: 0.2,
    specularFactor: 0.6,
  });
});

it("reads unlit and specular-glossiness materials", async () => {
  const unlit = await partWith({
    doubleSided: true,
    emissiveFactor: [1, 1, 1],
    extensions: { KHR_materials_unlit: {} },
  });
  expect(unlit.material).toMatchObject({ type: "unlit", side: "double", emissive: [0, 0, 0] });
  const old = { diffuseFactor: [0, 1, 0, 1], specularFactor: [1, 0, 0], glossinessFactor: 0.75 };
  const { material } = await partWith({ extensions: { KHR_materials_pbrSpecularGlossiness: old } });
  expect(material).toMatchObject({
    color: [0, 1, 0, 1],
    pbr: { metallic: 0, roughness: 0.25, specularGlossiness: [1, 0, 0] },
  });
});

it("reads samplers, transforms and sets of uvs", async () => {
  const transform = { offset: [5, 6], rotation: Math.PI / 2, scale: [2, 3], texCoord: 1 };
  const { material, mesh } = await partWith({
    normalTexture: { index: 0, extensions: { KHR_texture_transform: transform } },
  });
  expect(material.textures.normal).toMatchObject({
    wrapU: "clamp",
    wrapV: "mirror",
    isPixelated: true,
    usesUvs2: true,
  });
  expect(rounded(material.textures.normal.transform)).toEqual([0, -2, 3, 0, 5, 6]);
  expect([mesh.uvs[0], mesh.uvs2[0]]).toEqual([0, 1]);
  const high = await partWith({ normalTexture: { index: 0, texCoord: 4 } });
  expect([high.mesh.uvs[0], high.material.textures.normal.usesUvs2]).toEqual([1, false]);
});

it("prefers an extension's image, falls back, and warns of a missing one", async () => {
  const { material, warnings } = await partWith({
    normalTexture: { index: 1 },
    occlusionTexture: { index: 2 },
    emissiveTexture: { index: 3 },
    emissiveFactor: [1, 1, 1],
  });
  expect(Object.values(material.textures).map(({ image }) => image.name)).toEqual(["b.webp", "a.png"]);
  expect([material.emissive, warnings]).toEqual([[0, 0, 0], [expect.stringContaining('"lost.png" is missing')]]);
});

it("reads anisotropy, iridescence and diffuse transmission, with their textures", async () => {
  const texture = { index: 0 };
  const { material, warnings } = await partWith({
    extensions: {
      KHR_materials_anisotropy: { anisotropyStrength: 0.6, anisotropyRotation: -2, anisotropyTexture: texture },
      KHR_materials_iridescence: {
        iridescenceFactor: 0.5,
        iridescenceIor: 1.8,
        iridescenceThicknessMinimum: 700,
        iridescenceThicknessMaximum: 200,
        iridescenceTexture: texture,
        iridescenceThicknessTexture: texture,
      },
      KHR_materials_diffuse_transmission: {
        diffuseTransmissionFactor: 0.25,
        diffuseTransmissionColorFactor: [1, 0.9, 0.8],
        diffuseTransmissionTexture: texture,
        diffuseTransmissionColorTexture: texture,
      },
    },
  });
  expect(warnings).toEqual([]);
  expect(material.pbr).toMatchObject({
    anisotropy: 0.6,
    anisotropyRotation: -2,
    iridescence: 0.5,
    iridescenceIor: 1.8,
    iridescenceThicknessMinimum: 700,
    iridescenceThicknessMaximum: 200,
    diffuseTransmission: 0.25,
    diffuseTransmissionColor: [1, 0.9, 0.8],
  });
  expect(Object.keys(material.textures)).toEqual([
    "anisotropy",
    "iridescence",
    "iridescenceThickness",
    "diffuseTransmission",
    "diffuseTransmissionColor",
  ]);
});

it("reads the tangents of an anisotropic material that has no normal texture", async () => {
  const tangents = [0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1];
  const bytes = withAccessors(
    [
      ["VEC3", TRIANGLE],
      ["VEC3", [0, 0, 1, 0, 0, 1, 0, 0, 1]],
      ["VEC4", tangents],
    ],
    {
      meshes: meshOf({ material: 0, attributes: { POSITION: 0, NORMAL: 1, TANGENT: 2 } }),
      materials: [{ extensions: { KHR_materials_anisotropy: { anisotropyStrength: 1 } } }],
    },
  );
  expect([...(await open(bytes)).parts[0].mesh.tangents]).toEqual(tangents);
});
