import { writeFile } from "node:fs/promises";
import { API_TYPES_FILE, apiTypes } from "./api-types.js";

await writeFile(API_TYPES_FILE, await apiTypes());
