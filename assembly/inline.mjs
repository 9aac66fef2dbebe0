// A compiler transform that turns `@inline` in a function's doc comment into the decorator of that name.
// Decorators on functions are not TypeScript, so the linter and editors cannot parse them.
import { Node, NodeKind } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

const ENDS_WITH_TAG = /@inline\s*\*\/\s*(export\s+)?$/;

export default class InlineFromDocComments extends Transform {
  afterParse(parser) {
    for (const source of parser.sources.filter((source) => !source.isLibrary)) {
      for (const statement of source.statements) {
        if (statement.kind !== NodeKind.FunctionDeclaration) continue;
        const { range } = statement;
        if (!ENDS_WITH_TAG.test(source.text.slice(0, range.start))) continue;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression("inline", range), null, range)];
      }
    }
  }
}
