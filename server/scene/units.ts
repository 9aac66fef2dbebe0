/** The length of each unit that a model may name. */
export const MILLIMETERS = new Map(
  Object.entries({ micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);
