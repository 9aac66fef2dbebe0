import type { Route } from "../route.js";
import { docsFile, docsPage, openApi } from "./docs.js";
import { inspect } from "./inspect.js";
import { cancelJob, getJob, getJobImage, submitJob } from "./jobs.js";
import { playgroundFile, playgroundPage } from "./playground.js";
import { health, metrics, readiness } from "./probes.js";
import { render } from "./render.js";
import { thumbnail } from "./thumbnail.js";

/** Every route, in the order of the OpenAPI document. */
export const ROUTES: Route[] = [
  render,
  inspect,
  thumbnail,
  submitJob,
  getJob,
  cancelJob,
  getJobImage,
  health,
  readiness,
  metrics,
  openApi,
  docsPage,
  docsFile,
  playgroundPage,
  playgroundFile,
];
