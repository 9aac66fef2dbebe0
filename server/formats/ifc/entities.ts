import type { IfcAPI } from "web-ifc";

/** A reference, number, string or enumeration, as web-ifc wraps it. */
interface Value {
  value: number | string;
}

/** Looks up the entities of an open file. An attribute is named by its place, which IFC2X3, IFC4 and IFC4X3 share. */
export class Entities {
  constructor(
    private readonly api: IfcAPI,
    private readonly model: number,
  ) {}

  /** With its subtypes. */
  ofType(name: string): number[] {
    const ids = this.api.GetLineIDsWithType(this.model, this.api.GetTypeCodeFromName(name), true);
    return Array.from({ length: ids.size() }, (_, at) => ids.get(at));
  }

  /** The values of one attribute: none if it is unset, and several if it is a list. A negative place is from the end. */
  values(id: number, place: number): Value["value"][] {
    if (!(id > 0) || !this.api.GetLineType(this.model, id)) return [];
    const attribute: Value | (Value | null)[] | null = this.api.GetRawLineData(this.model, id).arguments.at(place);
    return [attribute].flat().flatMap((item) => item?.value ?? []);
  }

  references(id: number, place: number): number[] {
    return this.values(id, place).map(Number);
  }

  text(id: number, place: number): string {
    return this.values(id, place).join().toUpperCase();
  }
}
