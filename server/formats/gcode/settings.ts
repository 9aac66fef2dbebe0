/** The settings that slicers list in comments, at either end of a file. */

const MAX_VALUE_BYTES = 4096;
const MAX_MENTIONS = 100;
const HEAD_BYTES = 1 << 16;

export interface Settings {
  /** Each tool's colour as the file spells it, or an empty string. */
  colors: string[];
  /** Millimetres. */
  filamentDiameter: number;
  /** Whether E counts cubic millimetres from the start. */
  isVolumetric: boolean;
}

export function readSettings(bytes: Uint8Array): Settings {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = text.toString("latin1", 0, HEAD_BYTES);
  const list = (key: string): string[] => findList(text, key);
  const filaments = list("filament_colour");
  // Bambu Studio and OrcaSlicer write an extruder_colour too, but never show it.
  const extruders = /^;.*(BambuStudio|OrcaSlicer|HEADER_BLOCK_START)/m.test(head) ? [] : list("extruder_colour");
  const count = Math.max(filaments.length, extruders.length);
  const [, diameter] = /^;\s*(?:filamentDiameters?,|Filament Diameter #1:)\s*([\d.]+)/m.exec(head) ?? [];
  const listed = Number(diameter ?? list("filament_diameter")[0]);
  // Ultimaker's printers take the thicker filament, and their files do not say so.
  const usual = /^;FLAVOR:Griffin/m.test(head) ? 2.85 : 1.75;
  return {
    colors: Array.from({ length: count }, (_, tool) => extruders[tool] || filaments[tool] || ""),
    filamentDiameter: listed > 0.1 && listed < 100 ? listed : usual,
    isVolumetric: /^;FLAVOR:(UltiGCode|.*Volumetric)/m.test(head),
  };
}

/** The items of `key = a;b`, where the key starts a line or a comment. Other settings may quote it. */
function findList(text: Buffer, key: string): string[] {
  let at = text.indexOf(key);
  for (let mention = 0; at >= 0 && mention < MAX_MENTIONS; mention++, at = text.indexOf(key, at + 1)) {
    if (!/(^|[\r\n])[ \t]*;?[ \t]*$/.test(text.toString("latin1", Math.max(at - 16, 0), at))) continue;
    const [, value] = /^ *=(.*)/.exec(text.toString("latin1", at + key.length, at + MAX_VALUE_BYTES)) ?? [];
    if (value !== undefined) return value.split(/[;,]/).map((item) => item.replace(/["\s]/g, ""));
  }
  return [];
}
