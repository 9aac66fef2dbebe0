import { expect, it } from "vitest";
import { assembly, mesh, model, object, read } from "./fixtures.js";

const precedences = ({ parts }) => parts.map((part) => part.precedence);

it("gives later components the higher precedence, and an object of one mesh none", async () => {
  const resources =
    object(1) + assembly(2, 'objectid="1"', 'objectid="1"') + assembly(3, 'objectid="2"', 'objectid="1"');
  expect(precedences(await read(model(resources, ['objectid="3"', 'objectid="1"'])))).toEqual([1, 2, 3, undefined]);
});

it("keeps PrusaSlicer's volumes apart and in order, even where a filament returns", async () => {
  const volumes = [1, 2, 1].map(
    (extruder, at) => `<volume firstid="${at}" lastid="${at}"><metadata key="extruder" value="${extruder}"/></volume>`,
  );
  const project = await read(model(object(1, mesh("", "", ""))), {
    "Metadata/Slic3r_PE_model.config": `<config><object id="1">${volumes.join("")}</object></config>`,
    "Metadata/Slic3r_PE.config": "; extruder_colour = #FF0000;#0000FF",
  });
  expect(precedences(project)).toEqual([1, 2, 3]);
  expect(project.parts.map(({ material }) => material.color[0])).toEqual([1, 0, 1]);
});
