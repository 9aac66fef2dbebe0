/** The page's one way to the server. */
export { createClient, type Facts, type Options, type Scene, ShadelineError } from "../../client-sdk/src/index.js";
