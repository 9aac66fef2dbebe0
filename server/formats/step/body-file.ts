/**
 * Writes bodies as a STEP file for OpenCASCADE to mesh. Each is a product of its own at the origin, which is the one
 * case in which the library reports the colours of faces. It drops transparency, so its colours here are only labels.
 */

import { cached } from "../../parsing/cached.js";
import { checkCount } from "../../parsing/problems.js";
import type { Rgba, Vec3 } from "../../scene/model.js";
import { linearToSrgb } from "../../scene/srgb.js";
import type { Body } from "./assembly.js";
import { type ExchangeFile, entities, real } from "./exchange-file.js";
import { spheresToTurn } from "./spheres.js";

/** For each channel of a label. The library takes colours within 0.01 of each other for one. */
const LEVELS = 32;
const FACE = /^(ADVANCED_FACE|FACE_SURFACE|CURVE_BOUNDED_SURFACE|RECTANGULAR_TRIMMED_SURFACE)$/;
const HOLDS_FACES = /BREP|SHELL|_SURFACE_MODEL$|^GEOMETRIC_SET$|^CONNECTED_FACE_SET$|^ORIENTED_FACE$/;
const OBLIQUE_AXES = ["0.48,0.6,0.64", "0.8,0.,-0.6"];

/** The entities that define a body. */
export function closureOf({ source, item, context = "" }: Body): Set<string> {
  return source.file.closure(entities([item, context]));
}

/** The colours that a body's faces have of their own, or from their shells. */
function faceColors({ source: { file, styles }, item }: Body): Map<string, Rgba | undefined> {
  const found = new Map<string, Rgba | undefined>([[item, undefined]]);
  for (const [entity, color] of found) {
    for (const next of file.is(entity, HOLDS_FACES) ? file.references(entity) : []) {
      if (!found.has(next)) found.set(next, styles.colors.get(next) ?? color);
    }
  }
  return new Map([...found].filter(([entity]) => file.is(entity, FACE)));
}

export class BodyFile {
  /** The product of each is named by its index. */
  readonly bodies: Body[] = [];
  /** Of each body, the colour of its unlabelled faces. */
  readonly baseColors: (Rgba | undefined)[] = [];
  private readonly lines: string[] = [];
  private readonly colors: Rgba[] = [];
  private readonly labels = new Map<Rgba, string>();
  private readonly application = this.write("APPLICATION_CONTEXT('automotive design')");

  get entityCount(): number {
    return this.lines.length;
  }

  add(body: Body): void {
    const { file } = body.source;
    const closure = [...closureOf(body)];
    const spheres = spheresToTurn(file, closure);
    const turned = new Map(spheres.map((sphere) => [sphere, this.turnedSphere(file, sphere)]));
    const ids = new Map(closure.map((entity, at) => [entity, `#${this.lines.length + at + 1}`]));
    const renamed = (entity: string): string => ids.get(entity) ?? "$";
    for (const entity of closure)
      this.write(turned.get(entity) ?? (file.record(entity) as string).replace(/#\d+/g, renamed));

    const context = ids.get(String(body.context)) ?? this.write("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)");
    const isShell = file.is(body.item, /_SHELL$/);
    const item = isShell ? this.write(`SHELL_BASED_SURFACE_MODEL('',(${renamed(body.item)}))`) : renamed(body.item);
    this.writeProduct(this.bodies.push(body) - 1, this.write(`SHAPE_REPRESENTATION('',(${item}),${context})`));

    // Most bodies with face colours have one on every face. The first then needs no label, and labels are slow.
    const colors = faceColors(body);
    const values = [...colors.values()];
    const base = values.every(Boolean) ? values[0] : undefined;
    this.baseColors.push(base);
    const styled = [...colors].flatMap(([face, color]) =>
      color && color !== base ? this.write(`STYLED_ITEM('',(${this.label(color)}),${renamed(face)})`) : [],
    );
    if (styled.length > 0) {
      this.write(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${styled}),${context})`);
    }
  }

  /** The colour that a label stands for. */
  colorOf(label: Vec3): Rgba | undefined {
    return this.colors[label.reduce((index, value) => index * LEVELS + Math.round(value * (LEVELS - 1)), 0)];
  }

  bytes(): Uint8Array {
    const header =
      "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
    const data = this.lines.join("\n");
    return Buffer.from(`ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${data}\nENDSEC;\nEND-ISO-10303-21;\n`);
  }

  private write(record: string): string {
    const entity = `#${this.lines.length + 1}`;
    this.lines.push(`${entity}=${record};`);
    return entity;
  }

  /** The same shape, with an oblique axis. */
  private turnedSphere(file: ExchangeFile, sphere: string): string {
    const [, position, radius] = file.fields(sphere);
    const center = this.write(file.record(file.fields(position)[1]) ?? "CARTESIAN_POINT('',(0.,0.,0.))");
    const [axis, seam] = OBLIQUE_AXES.map((ratios) => this.write(`DIRECTION('',(${ratios}))`));
    const placement = this.write(`AXIS2_PLACEMENT_3D('',${center},${axis},${seam})`);
    return `SPHERICAL_SURFACE('',${placement},${real(radius).toExponential(16).toUpperCase()})`;
  }

  private writeProduct(name: number, representation: string): void {
    const discipline = this.write(`PRODUCT_CONTEXT('',${this.application},'mechanical')`);
    const stage = this.write(`PRODUCT_DEFINITION_CONTEXT('part definition',${this.application},'design')`);
    const product = this.write(`PRODUCT('${name}','${name}','',(${discipline}))`);
    const formation = this.write(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const definition = this.write(`PRODUCT_DEFINITION('','',${formation},${stage})`);
    const shape = this.write(`PRODUCT_DEFINITION_SHAPE('','',${definition})`);
    this.write(`SHAPE_DEFINITION_REPRESENTATION(${shape},${representation})`);
  }

  private label(color: Rgba): string {
    return cached(this.labels, color, () => {
      const index = this.colors.push(color) - 1;
      checkCount(this.colors.length, LEVELS ** 3, "colours on one body", "Export it with fewer.");
      const digits = [2, 1, 0].map((place) => Math.floor(index / LEVELS ** place) % LEVELS);
      const rgb = this.write(`COLOUR_RGB('',${digits.map((digit) => linearToSrgb(digit / (LEVELS - 1)).toFixed(6))})`);
      const fill = this.write(`FILL_AREA_STYLE('',(${this.write(`FILL_AREA_STYLE_COLOUR('',${rgb})`)}))`);
      const side = this.write(`SURFACE_SIDE_STYLE('',(${this.write(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
      return this.write(`PRESENTATION_STYLE_ASSIGNMENT((${this.write(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
    });
  }
}
