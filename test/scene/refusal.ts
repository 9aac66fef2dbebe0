import { RequestError } from "../../server/scene/errors.js";

/** The problem that `action` is refused with. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof RequestError) return error.toProblem();
    throw error;
  }
  throw new Error("Expected a refusal");
}
