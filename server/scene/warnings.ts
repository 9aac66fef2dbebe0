import { RequestError } from "./errors.js";
import { MAX_WARNING_LENGTH, MAX_WARNINGS } from "./limits.js";

const ADVISORY = " (advisory)";

/** Marks a warning that `strict` lets pass. A new warning about a request that was once accepted must be one. */
export function advisory(warning: string): string {
  return warning + ADVISORY;
}

export function failsStrict(warning: string): boolean {
  return !warning.endsWith(ADVISORY);
}

/** Each warning once, and a count in place of those past the limit. */
export function boundWarnings(warnings: string[]): string[] {
  const distinct = [...new Set(warnings)];
  const kept = distinct.length > MAX_WARNINGS ? distinct.slice(0, MAX_WARNINGS - 1) : distinct;
  const short = kept.map((text) =>
    text.length > MAX_WARNING_LENGTH ? summary(`${text.slice(0, MAX_WARNING_LENGTH)}...`, [text]) : text,
  );
  const dropped = distinct.slice(kept.length);
  return dropped.length === 0 ? short : [...short, summary(`And ${dropped.length} more.`, dropped)];
}

/** A summary that replaces some warnings is advisory if they all are. */
function summary(text: string, warnings: string[]): string {
  return warnings.some(failsStrict) ? text : advisory(text);
}

/** The error that `strict` turns warnings into. A missing file is named first, since sending it may cure the rest. */
export function strictError(warnings: string[], isAboutMissingFile: (warning: string) => boolean): RequestError {
  const missing = warnings.filter(isAboutMissingFile);
  const causes = boundWarnings([...missing, ...warnings]).join(" ");
  const detail = `${causes} With "strict", a warning is an error. Leave it out to get what can be drawn.`;
  return new RequestError(missing.length > 0 ? "missing_file" : "unreadable_model", detail);
}
