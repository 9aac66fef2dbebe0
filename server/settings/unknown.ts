import { closest, distance } from "fastest-levenshtein";
import { shorten } from "../scene/errors.js";

const PREFIX = "SHADELINE_";
/** Read by the tests, so a developer's shell may have them. */
const TEST_NAMES = ["SHADELINE_SAMPLES", "SHADELINE_CHROMIUM"];
/** Kubernetes sets these in every pod of a namespace, for each service whose name starts with "shadeline". */
const SERVICE_LINK = /_SERVICE_(HOST|PORT(_\w+)?)$|_PORT_\d+_(TCP|UDP|SCTP)(_(PROTO|PORT|ADDR))?$/;

export function isServiceLink(name: string, value: string): boolean {
  return SERVICE_LINK.test(name) || (/^SHADELINE_(\w+_)?PORT$/.test(name) && /^(tcp|udp|sctp):\/\//.test(value));
}

/** A warning for each variable that looks like a setting and is none. Values are left out, as they may be secrets. */
export function unknownNameWarnings(variables: NodeJS.ProcessEnv, known: string[]): string[] {
  return Object.entries(variables)
    .filter(([name, value]) => name.toUpperCase().startsWith(PREFIX) && value && !isServiceLink(name, value))
    .filter(([name]) => !known.includes(name) && !TEST_NAMES.includes(name))
    .map(([name]) => `${shorten(name)} is not a setting, and is ignored. Did you mean ${nearest(name, known)}?`);
}

/** Without the prefix, so that SHADELINE_PORT finds PORT. A name with words left out beats one of a similar length. */
function nearest(name: string, known: string[]): string {
  const stem = (each: string): string => each.toUpperCase().replace(PREFIX, "");
  const stems = known.map(stem);
  const given = stem(name);
  const similar = closest(given, stems);
  const longer = stems.filter((each) => given.split("_").every((word) => each.includes(word)));
  const best = distance(given, similar) <= 2 || longer.length === 0 ? similar : closest(given, longer);
  return known[stems.indexOf(best)];
}
