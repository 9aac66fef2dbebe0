import { answerSchemas } from "./answers.js";
import { sceneSchemas } from "./scene.js";

export function openApiDocument(): { openapi: string; components: { schemas: object } } {
  return { openapi: "3.1.0", components: { schemas: { ...sceneSchemas(), ...answerSchemas() } } };
}
