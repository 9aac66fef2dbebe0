/** COLLADA 1.4 and 1.5. */

import { modelReferences, type References } from "../../files/references.js";
import { unescaped } from "../../files/side-files.js";
import { flattenTree } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import { checkParts } from "../../parsing/problems.js";
import { parseXml, type XmlElement } from "../../parsing/xml/tree.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, ModelCamera, Part } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { Animations } from "./animations.js";
import { metersOf, upAxisOf } from "./asset.js";
import { readCamera } from "./cameras.js";
import { addressIn, Document, descendants } from "./document.js";
import { fileReadings } from "./images.js";
import { Instances } from "./instances.js";
import { Materials } from "./materials.js";
import { Nodes } from "./nodes.js";

const INSTANCES = ["instance_node", "instance_geometry", "instance_controller", "instance_effect", "instance_material"];

export function readDae(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const root = parseXml(context.name, bytes);
  const document = new Document(root, context.budget ?? new Budget(limits), context);
  const animations = new Animations(document, context);
  const scene = sceneOf(document);
  const nodes = new Nodes(document, animations, scene ?? root);
  const instances = new Instances(document, nodes, new Materials(document, context), animations, limits);
  const cameras = new Map<XmlElement, ModelCamera | undefined>();
  let partCount = 0;
  for (const [element, node] of nodes.all) {
    node.parts = element.children.flatMap((child): Part[] => {
      const camera = child.name === "instance_camera" && document.find("camera", child, child.attribute("url"));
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
  animations.warnOfUnused();
  return {
    parts: flattenTree(nodes.root, limits),
    upAxis: upAxisOf(root),
    unit: unitOf(metersOf(root)),
    animations: animations.clips.map(({ name, duration }) => ({ name, duration })),
    cameras: [...cameras.values()].filter((camera) => camera !== undefined),
    warnings: document.warnings,
  };
}

function sceneOf(document: Document): XmlElement | undefined {
  const url = document.root.child("scene")?.child("instance_visual_scene")?.attribute("url");
  return document.find("visual_scene", document.root, url) ?? descendants(document.root, "visual_scene")[0];
}

export function daeReferences(bytes: Uint8Array): References {
  const root = parseXml("model", bytes);
  const instances = INSTANCES.flatMap((name) => descendants(root, name));
  const models = instances.map((each) => addressIn(each.attribute("url") ?? each.attribute("target"))).filter(Boolean);
  const images = descendants(root, "image").map((image) => ({ readings: fileReadings(image) }));
  const { named } = modelReferences(models.map(unescaped));
  return { named: [...named, ...images.filter(({ readings }) => readings.length > 0)] };
}
