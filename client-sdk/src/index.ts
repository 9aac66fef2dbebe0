export { type Client, createClient } from "./client.js";
export { type ErrorCode, ShadelineError } from "./error.js";
export type { Jobs } from "./jobs.js";
export type { Numbers } from "./numbers.js";
export type * from "./types.js";
