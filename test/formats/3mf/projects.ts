/** Slicers' projects, of triangles that show where they were placed. */
import { pack } from "../../files/zip/pack.js";
import { model, object, ROOT } from "./fixtures.js";

export const item = (id, x, y = 100, extra = "") =>
  `objectid="${id}" transform="1 0 0 0 1 0 0 0 1 ${x} ${y} 0" ${extra}`;

const entry = (key, value) => `<metadata key="${key}" value="${value}"/>`;

/** Each instance is an object's id and its own. */
export function plate(number, instances = [], name = "") {
  const listed = instances.map(
    ([id, instance]) => `<model_instance>${entry("object_id", id)}${entry("instance_id", instance)}</model_instance>`,
  );
  return `<plate>${entry("plater_id", number)}${entry("plater_name", name)}${listed.join("")}</plate>`;
}

export const bambu = (plates, settings = {}) => ({
  "Metadata/model_settings.config": `<config><object id="2">${entry("extruder", 2)}</object>${plates.join("")}</config>`,
  "Metadata/project_settings.config": JSON.stringify({ filament_colour: ["#FF0000", "#0000FF"], ...settings }),
});

export const project = (items, others = {}, objects = object(1) + object(2)) =>
  pack({ [ROOT]: model(objects, items), ...others });

/** Plate 1 is empty, plate 2 has a red triangle and plate 3 two blue ones. One more of each is parked. */
export const THREE_PLATES = project(
  [item(1, -90), item(1, 400), item(2, 100, -200), item(2, -50), item(2, 110, -200)],
  bambu([
    plate(1),
    plate(2, [[1, 1]], "Lid &amp; &lt;b>"),
    plate(3, [
      [2, 0],
      [2, 2],
    ]),
  ]),
);
