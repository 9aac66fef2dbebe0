// How an environment gets in.
export { useEnvironment } from "../shade/environment";
