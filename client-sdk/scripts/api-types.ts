/** Turns the schemas of the server's OpenAPI document into the text of src/api.ts. */
import openapiTS, { astToString, type OpenAPI3, type SchemaObject } from "openapi-typescript";
import ts from "typescript";
import { openApiDocument } from "../../server/http/openapi/document.js";
import { ROUTES } from "../../server/http/routes/index.js";

export const API_TYPES_FILE = new URL("../src/api.ts", import.meta.url);

const HEADER = `// Made from the server's OpenAPI document by "npm run generate". Do not edit.
import type { Numbers } from "./numbers.js";

`;

interface ArrayShape {
  type?: unknown;
  items?: { type?: unknown; anyOf?: ArrayShape[] };
  prefixItems?: { type?: unknown }[];
  minItems?: number;
}

const { factory } = ts;
const isNumber = (shape?: { type?: unknown }): boolean => shape?.type === "number" || shape?.type === "integer";

function listType(items: ArrayShape["items"]): ts.TypeNode | undefined {
  const numbers = factory.createTypeReferenceNode("Numbers");
  if (isNumber(items)) return numbers;
  // Edges are flat, or in pairs.
  const isFlatOrNested = items?.anyOf?.some(isNumber);
  return isFlatOrNested ? factory.createUnionTypeNode([numbers, factory.createArrayTypeNode(numbers)]) : undefined;
}

/** A list of numbers may be a typed array, and a tuple's items past `minItems` may be left out. */
function arrayType(schema: SchemaObject): ts.TypeNode | undefined {
  const { type, items, prefixItems, minItems = 0 } = schema as ArrayShape;
  if (type !== "array") return undefined;
  if (!prefixItems) return listType(items);
  if (!prefixItems.every(isNumber)) return undefined;
  const number = factory.createKeywordTypeNode(ts.SyntaxKind.NumberKeyword);
  const members = prefixItems.map((_, at) => (at < minItems ? number : factory.createOptionalTypeNode(number)));
  return ts.setEmitFlags(factory.createTupleTypeNode(members), ts.EmitFlags.SingleLine);
}

export async function apiTypes(): Promise<string> {
  const { openapi, components } = openApiDocument(ROUTES);
  const document = { openapi, components: { schemas: components.schemas } } as OpenAPI3;
  const nodes = await openapiTS(document, { defaultNonNullable: false, transform: arrayType });
  const text = astToString(nodes.filter((node) => ts.isInterfaceDeclaration(node) && node.name.text === "components"));
  // Editors show a comment's plain text first, and these tags say only what the type does.
  const plain = text.replaceAll("@description ", "").replace(/^ *\* @(enum|constant)\b.*\n/gm, "");
  return (
    HEADER + plain.replace(/(?<=@default )\[[^\]]+\]/g, (list) => list.replace(/[\s*]+/g, "").replaceAll(",", ", "))
  );
}
