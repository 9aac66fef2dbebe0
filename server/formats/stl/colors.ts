/**
 * Two conventions put 5-bit sRGB channels in a facet's attribute. Materialise has "COLOR=" in the header, red in the
 * low bits, and the top bit clear for a colour of the facet's own. VisCAM has blue in the low bits and the top bit set.
 *
 *     bit            15   14..10   9..5    4..0
 *     Materialise  |  0 |  blue  | green |  red  |
 *     VisCAM       |  1 |  red   | green |  blue |
 */

import { ATTRIBUTE_OFFSET, FACET_BYTES, FIRST_FACET, HEADER_BYTES } from "../../files/stl-layout.js";
import { dataView, signature } from "../../parsing/bytes.js";
import { FALLBACK_COLOR } from "../../scene/materials.js";
import type { Rgba } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { advisory } from "../../scene/warnings.js";

const COLOR_KEY = "COLOR=";
const TOP_BIT = 0x8000;
const LEVELS = Float32Array.from({ length: 32 }, (_, level) => srgbToLinear(level / 31));

interface StlColors {
  /** For the whole model. */
  color?: Rgba;
  /** For each corner. */
  colors?: Float32Array;
}

export function readColors(
  bytes: Uint8Array,
  count: number,
  hasVariedAttributes: boolean,
  warnings: string[],
): StlColors {
  const view = dataView(bytes);
  const header = headerColor(bytes);
  if (!header && signature(bytes, HEADER_BYTES).includes("MATERIAL=")) {
    warnings.push(advisory('The colours after "MATERIAL=" in the header are left out. Only "COLOR=" is read.'));
  }
  const attributeOf = (facet: number): number =>
    view.getUint16(FIRST_FACET + facet * FACET_BYTES + ATTRIBUTE_OFFSET, true);
  const isOwn = (attribute: number): boolean => (header ? attribute < TOP_BIT : attribute >= TOP_BIT);
  const unpack = (attribute: number, color: Rgba): Rgba => {
    color[header ? 0 : 2] = LEVELS[attribute & 31];
    color[1] = LEVELS[(attribute >> 5) & 31];
    color[header ? 2 : 0] = LEVELS[(attribute >> 10) & 31];
    return color;
  };

  if (!hasVariedAttributes) {
    const attribute = count > 0 ? attributeOf(0) : 0;
    // Black on every facet means that the exporter left the field blank.
    return { color: isOwn(attribute) && attribute % TOP_BIT !== 0 ? unpack(attribute, [0, 0, 0, 1]) : header };
  }

  let firstColored = 0;
  while (firstColored < count && !isOwn(attributeOf(firstColored))) firstColored++;
  if (firstColored === count) {
    const cause = 'no facet sets bit 15 and the header has no "COLOR="';
    if (!header) warnings.push(advisory(`The facets' attributes may be colours, but are left out: ${cause}.`));
    return { color: header };
  }

  const colors = new Float32Array(12 * count);
  const fallback = header ?? FALLBACK_COLOR;
  const scratch: Rgba = [0, 0, 0, 1];
  for (let facet = 0; facet < count; facet++) {
    const attribute = attributeOf(facet);
    const color = isOwn(attribute) ? unpack(attribute, scratch) : fallback;
    for (let channel = 0; channel < 12; channel++) colors[12 * facet + channel] = color[channel & 3];
  }
  return { colors };
}

function headerColor(bytes: Uint8Array): Rgba | undefined {
  const key = signature(bytes, HEADER_BYTES - 4).indexOf(COLOR_KEY);
  if (key < 0) return undefined;
  const channel = (index: number): number => srgbToLinear(bytes[key + COLOR_KEY.length + index] / 255);
  return [channel(0), channel(1), channel(2), 1];
}
