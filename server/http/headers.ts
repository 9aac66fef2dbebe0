import type { Picture } from "../render/picture.js";
import { MAX_WARNING_LENGTH, MAX_WARNINGS_HEADER_BYTES } from "../scene/limits.js";

export function pictureHeaders({ contentType, timing, warnings }: Picture): Record<string, string> {
  const stages = Object.entries(timing).map(([stage, ms]) => `${stage};dur=${ms.toFixed(2)}`);
  return {
    "content-type": contentType,
    "server-timing": stages.join(", "),
    ...(warnings.length > 0 && { "shadeline-warnings": warningsHeader(warnings) }),
  };
}

/** A JSON array in printable ASCII. What does not fit is counted in its last item. */
export function warningsHeader(warnings: string[]): string {
  const distinct = [...new Set(warnings)];
  const kept: string[] = [];
  const header = (items: string[]) => {
    const left = distinct.length - items.length;
    return asciiJson(left > 0 ? [...items, `And ${left} more.`] : items);
  };
  for (const warning of distinct) {
    const short = warning.length > MAX_WARNING_LENGTH ? `${warning.slice(0, MAX_WARNING_LENGTH)}...` : warning;
    if (header([...kept, short]).length > MAX_WARNINGS_HEADER_BYTES) break;
    kept.push(short);
  }
  return header(kept);
}

function asciiJson(value: string[]): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
