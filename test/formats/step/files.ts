/** Writes small STEP and IGES files. */

const real = (value) =>
  Number.isInteger(value)
    ? `${value}.`
    : value
        .toExponential()
        .toUpperCase()
        .replace(/^(-?\d)E/, "$1.E");
const reals = (values) => `(${values.map(real)})`;

export class Step {
  private readonly lines = [];
  private readonly application = this.add("APPLICATION_CONTEXT('')");
  context = this.unit("millimeter");

  add(record) {
    this.lines.push(`#${this.lines.length + 1}=${record};`);
    return `#${this.lines.length}`;
  }

  /** Sets the unit of the representations that follow. */
  unit(name) {
    let unit = this.add(`(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${name === "meter" ? "$" : ".MILLI."},.METRE.))`);
    if (name === "inch") {
      const measure = this.add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),${unit})`);
      const exponents = this.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
      unit = this.add(`(CONVERSION_BASED_UNIT('INCH',${measure})LENGTH_UNIT()NAMED_UNIT(${exponents}))`);
    }
    const angle = this.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    this.context = this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${unit},${angle}))REPRESENTATION_CONTEXT('',''))`,
    );
    return this.context;
  }

  point(at) {
    return this.add(`CARTESIAN_POINT('',${reals(at)})`);
  }

  axes(origin = [0, 0, 0], z = [0, 0, 1], x = [1, 0, 0]) {
    const directions = [z, x].map((each) => this.add(`DIRECTION('',${reals(each)})`));
    return this.add(`AXIS2_PLACEMENT_3D('',${this.point(origin)},${directions})`);
  }

  /** Each edge is `[edge, sense]`. */
  face(surface, sense, ...loops) {
    const bounds = loops.map((edges) => {
      const oriented = edges.map(([edge, forward]) => this.add(`ORIENTED_EDGE('',*,*,${edge},.${forward}.)`));
      return this.add(`FACE_BOUND('',${this.add(`EDGE_LOOP('',(${oriented}))`)},.T.)`);
    });
    return this.add(`ADVANCED_FACE('',(${bounds}),${this.add(surface)},.${sense}.)`);
  }

  solid(faces) {
    return this.add(`MANIFOLD_SOLID_BREP('',${this.add(`CLOSED_SHELL('',(${faces}))`)})`);
  }

  /** It stands on the origin, along z. */
  cylinder(radius = 1, height = 3) {
    const [low, high] = [0, height].map((z) => {
      const vertex = this.add(`VERTEX_POINT('',${this.point([radius, 0, z])})`);
      const circle = this.add(`CIRCLE('',${this.axes([0, 0, z])},${real(radius)})`);
      return this.add(`EDGE_CURVE('',${vertex},${vertex},${circle},.T.)`);
    });
    const side = this.face(`CYLINDRICAL_SURFACE('',${this.axes()},${real(radius)})`, "T", [[low, "T"]], [[high, "F"]]);
    const bottom = this.face(`PLANE('',${this.axes()})`, "F", [[low, "F"]]);
    const top = this.face(`PLANE('',${this.axes([0, 0, height])})`, "T", [[high, "T"]]);
    return { solid: this.solid([side, bottom, top]), side, top };
  }

  /** A tessellated triangle, from the origin to (1, 0, 0) and (0, 2, 0). */
  triangle() {
    const points = this.add("COORDINATES_LIST('',3,((0.,0.,0.),(1.,0.,0.),(0.,2.,0.)))");
    return this.add(`TESSELLATED_SHELL('',(${this.add(`TRIANGULATED_FACE('',${points},3,(),$,(),((1,2,3)))`)}),$)`);
  }

  product(...items) {
    const origin = this.axes();
    const shape = this.add(`SHAPE_REPRESENTATION('',(${[origin, ...items]}),${this.context})`);
    const product = this.add(`PRODUCT('','','',(${this.add(`PRODUCT_CONTEXT('',${this.application},'')`)}))`);
    const definition = this.add(
      `PRODUCT_DEFINITION('','',${this.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`)},$)`,
    );
    this.add(`SHAPE_DEFINITION_REPRESENTATION(${this.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${shape})`);
    return { definition, shape, origin };
  }

  /** A product whose shape is in another file. */
  external(name) {
    const product = this.product();
    this.add(
      `APPLIED_DOCUMENT_REFERENCE(${this.add(`DOCUMENT_FILE('${name}','','',$,'',$)`)},'',(${product.definition}))`,
    );
    return product;
  }

  /** Returns the relationship, by which a style names this use. */
  place(parent, child, axes = this.axes()) {
    const usage = this.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${parent.definition},${child.definition},$)`);
    const move = this.add(`ITEM_DEFINED_TRANSFORMATION('','',${child.origin},${axes})`);
    const relationship = this.add(
      `(REPRESENTATION_RELATIONSHIP('','',${child.shape},${parent.shape})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${move})SHAPE_REPRESENTATION_RELATIONSHIP())`,
    );
    this.add(
      `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relationship},${this.add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`,
    );
    return relationship;
  }

  /** `color` is sRGB or a name. `use` limits it to one use of the item. */
  paint(item, color, { transparency = 0, use = "" } = {}) {
    const colour = this.add(
      Array.isArray(color) ? `COLOUR_RGB('',${color.map(real)})` : `DRAUGHTING_PRE_DEFINED_COLOUR('${color}')`,
    );
    const fill = this.add(`FILL_AREA_STYLE('',(${this.add(`FILL_AREA_STYLE_COLOUR('',${colour})`)}))`);
    const clear = this.add(`SURFACE_STYLE_TRANSPARENT(${real(transparency)})`);
    const parts = [
      `SURFACE_STYLE_FILL_AREA(${fill})`,
      `SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,${colour},(${clear}))`,
    ];
    const side = this.add(`SURFACE_SIDE_STYLE('',(${parts.map((part) => this.add(part))}))`);
    const style = this.add(`PRESENTATION_STYLE_ASSIGNMENT((${this.add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
    this.add(
      use
        ? `CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(${style}),${item},$,(${use}))`
        : `STYLED_ITEM('',(${style}),${item})`,
    );
  }

  toString() {
    const header = "FILE_DESCRIPTION((''),'2;1');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
    return `ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${this.lines.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;
  }
}

export function step(write: (file: Step) => unknown): string {
  const file = new Step();
  write(file);
  return String(file);
}

export const CYLINDER = step((file) => file.product(file.cylinder().solid));

/** Each entity is `{ data, color?, isDependent? }`. The nth, from 0, is pointed at by 2n + 1. */
export function iges(entities, unit = "2,2HMM") {
  const section = (letter, lines) => lines.map((line, at) => line.padEnd(72) + letter + String(at + 1).padStart(7));
  const fields = (...values) => values.map((value) => String(value).padStart(8)).join("");
  const directory = entities.flatMap(({ data, color = 0, isDependent }, at) => {
    const type = Number.parseInt(data, 10);
    return [
      fields(type, at + 1, 0, 0, 0, 0, 0, 0, isDependent ? "00010000" : "00000000"),
      fields(type, 0, color, 1, 0),
    ];
  });
  const parameters = entities.map(({ data }, at) => `${data};`.padEnd(64) + fields(2 * at + 1));
  const global = [
    "1H,,1H;,3Ha,b,1Hf,1Hs,1Hv,32,38,6,308,15,1Hr,1.,",
    `${unit},1,1.,15H20200101.000000,1.E-6,10.,,,11,0;`,
  ];
  const sections = Object.entries({ S: [""], G: global, D: directory, P: parameters });
  const counts = sections.map(([letter, lines]) => letter + String(lines.length).padStart(7)).join("");
  return `${[...sections, ["T", [counts]]].flatMap(([letter, lines]) => section(letter, lines)).join("\n")}\n`;
}

/** A surface of revolution of radius 1, from z = 0 to 3. */
export function tube(color = 0) {
  return [
    { data: "110,0.,0.,0.,0.,0.,1.", isDependent: true },
    { data: "110,1.,0.,0.,1.,0.,3.", isDependent: true },
    { data: "120,1,3,0.,6.283185307179586", color },
  ];
}
