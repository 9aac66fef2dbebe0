/** COLLADA 1.4 and 1.5. */

import type { References } from "../../files/references.js";
import { flattenTree } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import { checkParts } from "../../parsing/problems.js";
import { parseXml, type XmlElement } from "../../parsing/xml/tree.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, ModelCamera, Part, UpAxis } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { readCamera } from "./cameras.js";
import { Document, descendants } from "./document.js";
import { fileReadings } from "./images.js";
import { Instances } from "./instances.js";
import { Materials } from "./materials.js";
import { Nodes } from "./nodes.js";

const UP_AXES = new Map<string | undefined, UpAxis>([
  ["X_UP", "x"],
  ["Z_UP", "z"],
]);

export function readDae(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const root = parseXml(context.name, bytes);
  const document = new Document(root, context.budget ?? new Budget(limits));
  const scene = sceneOf(document);
  const nodes = new Nodes(document, scene ?? root);
  const instances = new Instances(document, nodes, new Materials(document, context), limits);
  const cameras = new Map<XmlElement, ModelCamera | undefined>();
  let partCount = 0;
  for (const [element, node] of nodes.all) {
    node.parts = element.children.flatMap((child): Part[] => {
      const camera = child.name === "instance_camera" && document.find("camera", child.attribute("url"));
      if (camera && !cameras.has(camera)) cameras.set(camera, readCamera(camera, element, node.place));
      if (child.name !== "instance_geometry" && child.name !== "instance_controller") return [];
      const parts =
        child.name === "instance_geometry" ? instances.ofGeometry(child) : instances.ofController(child, node.place);
      partCount += parts.length;
      checkParts(partCount);
      return parts;
    });
  }
  // A library of meshes has no scene to place them.
  if (!scene) nodes.root.parts = document.all("geometry").flatMap((geometry) => instances.unplaced(geometry));
  const asset = root.child("asset");
  return {
    parts: flattenTree(nodes.root, limits),
    upAxis: UP_AXES.get(asset?.child("up_axis")?.text().toUpperCase()) ?? "y",
    unit: unitOf(asset?.child("unit")?.number("meter") ?? 1),
    cameras: [...cameras.values()].filter((camera) => camera !== undefined),
    warnings: document.warnings,
  };
}

function sceneOf(document: Document): XmlElement | undefined {
  const url = document.root.child("scene")?.child("instance_visual_scene")?.attribute("url");
  return document.find("visual_scene", url) ?? descendants(document.root, "visual_scene")[0];
}

export function daeReferences(bytes: Uint8Array): References {
  const images = descendants(parseXml("model", bytes), "image").map(fileReadings);
  return { named: images.filter((readings) => readings.length > 0).map((readings) => ({ readings })) };
}
