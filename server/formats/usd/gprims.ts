/** The parts of one geometric prim. Prims that come from the same arrays share their meshes. */

import { isTiled } from "../../files/udim.js";
import { elementCount } from "../../mesh/counts.js";
import { cached } from "../../parsing/cached.js";
import { checkTriangles } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Part } from "../../scene/model.js";
import type { Prim } from "./compose/prim.js";
import { type Channels, cutPieces, type Group, type Piece } from "./geometry/pieces.js";
import { countOf, findPrimvar, type Primvar, readPrimvar, usualUvs, valueAt } from "./geometry/primvars.js";
import { DIMENSIONS, isSolid, solidShape } from "./geometry/solids.js";
import { TOPOLOGY } from "./geometry/topology.js";
import type { Reading } from "./reading.js";
import { enterScope, type Scope } from "./scope.js";
import { Bindings } from "./shading/bindings.js";
import type { Inputs, TextureNode } from "./shading/inputs.js";
import type { Materials, Wearer } from "./shading/materials.js";

const POINT_BASED = new Set(["Mesh", "Points", "BasisCurves"]);
/** With no coordinates, a texture gives the colour of its corner, as in Hydra. */
const NO_UVS: Primvar = { name: "st", values: new Float32Array(2), size: 2, interpolation: "constant" };

/** The values that a point instancer gives one instance's primvars. */
export type InstanceValues = ReadonlyMap<string, number[]>;

export function isGprim(prim: Prim): boolean {
  return POINT_BASED.has(prim.type) || isSolid(prim);
}

export class Gprims {
  private readonly bindings: Bindings;
  private readonly pieces = new Map<string, Piece[]>();
  private elements = 0;

  constructor(
    private readonly materials: Materials,
    private readonly reading: Reading,
  ) {
    this.bindings = new Bindings(reading);
  }

  parts(prim: Prim, scope: Scope | undefined, instance?: InstanceValues): Part[] {
    const found = new Map<string, Primvar | undefined>();
    const primvar = (name: string) => cached(found, name, () => findPrimvar(prim, scope, name));
    // Only meshes and points have a value of their own for each corner that is drawn.
    const hasChannels = prim.type === "Mesh" || prim.type === "Points";
    const varying = (name?: string): Primvar | undefined => {
      const candidate = name && hasChannels ? primvar(name) : undefined;
      return candidate && candidate.interpolation !== "constant" && countOf(candidate) > 1 ? candidate : undefined;
    };
    const uvsOf = (uvSet: string): Primvar => (uvSet ? primvar(uvSet) : undefined) ?? usualUvs(prim) ?? NO_UVS;

    const bound = this.boundGroups(prim, scope);
    const first = (input: "diffuseColor" | "opacity") =>
      bound.map(({ inputs }) => varying(inputs[input]?.primvar)).find(Boolean);
    const channels: Channels = { color: first("diffuseColor"), opacity: first("opacity") };
    if (hasChannels) channels.normals = primvar("normals") ?? readPrimvar(prim, "normals", "vertex");
    if (prim.type === "Mesh") {
      const sets = bound.flatMap(({ inputs }) => texturesOf(inputs).map(({ uvSet }) => uvsOf(uvSet)));
      const distinct = [...new Map(sets.map((set) => [set.name, set])).values()];
      [channels.uvs, channels.uvs2] = distinct.map((set) => withLikelyInterpolation(set, prim));
      if (distinct.length > 2) {
        this.reading.warnOnce("uvs", `${quote(prim.path)} uses over two sets of uvs. The first stands for the rest.`);
      }
    }
    const groups = bound.map(({ faces, inputs }) => ({
      faces,
      hasTiles: texturesOf(inputs).some(({ file }) => isTiled(file)),
      hasColors: Boolean(varying(inputs.diffuseColor?.primvar) || varying(inputs.opacity?.primvar)),
    }));

    return this.piecesOf(prim, channels, groups).map(({ mesh, matrix, group, tile }) => {
      const wearer: Wearer = {
        primvar(name) {
          const source = primvar(name);
          if (mesh.colors && source && (source === channels.color || source === channels.opacity)) return [1];
          const isOwn = source && prim.value(source.name) !== undefined;
          return (isOwn ? undefined : instance?.get(name)) ?? (source && valueAt(source, 0));
        },
        usesUvs2: (uvSet) => Boolean(mesh.uvs2) && uvsOf(uvSet).name === channels.uvs2?.name,
        // Viewers show both sides unless told not to, and most files count on that.
        side: prim.number("doubleSided") === 0 ? "front" : "double",
        tile,
      };
      return { mesh, matrix, material: this.materials.material(bound[group].inputs, wearer, mesh) };
    });
  }

  /** The prim itself, then each subset of its faces that has another material. */
  private boundGroups(prim: Prim, scope: Scope | undefined): (Pick<Group, "faces"> & { inputs: Inputs })[] {
    const own = this.bindings.materialOf(prim, scope);
    const subsets = (prim.type === "Mesh" ? prim.children() : []).flatMap((subset) => {
      if (subset.type !== "GeomSubset" || (subset.text("elementType") ?? "face") !== "face") return [];
      const material = this.bindings.materialOf(subset, enterScope(subset, scope));
      return material === own ? [] : { faces: subset.numbers("indices"), inputs: this.materials.inputsOf(material) };
    });
    return [{ inputs: this.materials.inputsOf(own) }, ...subsets];
  }

  private piecesOf(prim: Prim, channels: Channels, groups: Group[]): Piece[] {
    const sources = [
      prim.type,
      ...(isSolid(prim) ? DIMENSIONS : TOPOLOGY).map((name) => prim.value(name)),
      ...Object.values(channels).flatMap((each?: Primvar) => [each?.values, each?.indices, each?.interpolation]),
      ...groups.flatMap(Object.values),
    ];
    return cached(this.pieces, this.reading.keyOf(sources), () => {
      const pieces = isSolid(prim)
        ? [{ ...solidShape(prim), group: 0 }]
        : cutPieces(prim, channels, groups, this.reading);
      for (const { mesh } of pieces) this.elements += elementCount(mesh);
      checkTriangles(this.elements, this.reading.limits);
      return pieces;
    });
  }
}

function texturesOf(inputs: Inputs): TextureNode[] {
  return Object.values(inputs).flatMap((input) => input?.texture ?? []);
}

/** Many uvs with no interpolation were never meant to be constant. */
function withLikelyInterpolation(uvs: Primvar, mesh: Prim): Primvar {
  if (uvs.interpolation !== "constant" || countOf(uvs) === 1) return uvs;
  const isByPoint = 3 * countOf(uvs) === mesh.numbers("points")?.length;
  return { ...uvs, interpolation: isByPoint ? "vertex" : "faceVarying" };
}
