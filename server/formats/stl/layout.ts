/** Binary STL: a free-form header, a count, then facets of a normal, three corners and a 16-bit attribute. */

export const HEADER_BYTES = 80;
export const FIRST_FACET = 84;
export const FACET_BYTES = 50;
export const CORNERS_OFFSET = 12;
export const CORNERS_BYTES = 36;
export const ATTRIBUTE_OFFSET = 48;
