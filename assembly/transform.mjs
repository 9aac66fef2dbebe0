// Two rewrites that the compiler applies to the core's source.
import { Node, NodeKind } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

const ENDS_WITH_TAG = /@inline\s*\*\/\s*(export\s+)?$/;

/** Turns `@inline` in a doc comment into the decorator, which on a function is not TypeScript and stops the linter. */
function inlineIfTagged(statement, source) {
  const { kind, range } = statement;
  if (kind !== NodeKind.FunctionDeclaration || !ENDS_WITH_TAG.test(source.text.slice(0, range.start))) return;
  statement.decorators = [Node.createDecorator(Node.createIdentifierExpression("inline", range), null, range)];
}

/**
 * `for (a; b; c) d` becomes `{ a; if (b) do d while (c, b); }`. V8 keeps constants and other invariant values out of a
 * loop only if its test is at the bottom; otherwise it moves them in, and works them out on every turn.
 */
function testAtBottom({ initializer, condition, incrementor, body, range }) {
  const again = incrementor ? Node.createCommaExpression([incrementor, condition], range) : condition;
  const loop = Node.createIfStatement(condition, Node.createDoStatement(body, again, range), null, range);
  return Node.createBlockStatement(initializer ? [initializer, loop] : [loop], range);
}

function rewriteLoops(node) {
  for (const [key, child] of Object.entries(node)) {
    if (!(child instanceof Node || Array.isArray(child))) continue;
    rewriteLoops(child);
    if (child.kind === NodeKind.For && child.condition) node[key] = testAtBottom(child);
  }
}

export default class CoreTransform extends Transform {
  afterParse(parser) {
    for (const source of parser.sources.filter((source) => !source.isLibrary)) {
      for (const statement of source.statements) inlineIfTagged(statement, source);
      rewriteLoops(source.statements);
    }
  }
}
