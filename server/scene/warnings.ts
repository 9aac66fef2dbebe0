import { RequestError } from "./errors.js";
import { MAX_WARNING_LENGTH, MAX_WARNINGS } from "./limits.js";

/** Each warning once, and a count in place of those past the limit. */
export function boundWarnings(warnings: string[]): string[] {
  const distinct = [...new Set(warnings)];
  const kept = distinct.length > MAX_WARNINGS ? distinct.slice(0, MAX_WARNINGS - 1) : distinct;
  const short = kept.map((text) =>
    text.length > MAX_WARNING_LENGTH ? `${text.slice(0, MAX_WARNING_LENGTH)}...` : text,
  );
  return kept === distinct ? short : [...short, `And ${distinct.length - kept.length} more.`];
}

/** What `strict` makes of warnings. A missing file is named first, since sending it may cure the rest. */
export function strictError(warnings: string[], isAboutMissingFile: (warning: string) => boolean): RequestError {
  const missing = warnings.filter(isAboutMissingFile);
  const causes = boundWarnings([...missing, ...warnings]).join(" ");
  const detail = `${causes} With "strict", a warning is an error. Leave it out to get what can be drawn.`;
  return new RequestError(missing.length > 0 ? "missing_file" : "unreadable_model", detail);
}
