import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import { type Problem, type Source, SourceError, type Span } from '../scenario/source.js';
import { type List, type Mapping, MOST_DEPTH, type Scalar, TOO_DEEP, type Tree } from '../scenario/tree.js';

const EXPLANATIONS: Record<string, string> = {
  InvalidSymbol: 'this is not JSON; texts and keys go in straight double quotes',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected "," before this',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: 'expected the end of the file; several scenarios go in a list',
  UnexpectedEndOfComment: 'this comment is never closed',
  UnexpectedEndOfString: 'this text has no closing quote; write a line break as \\n',
  UnexpectedEndOfNumber: 'this number is incomplete',
  InvalidUnicode: '\\u needs four hex digits; write a backslash as \\\\',
  InvalidEscapeCharacter: 'this text has an unknown escape; write a backslash as \\\\',
  InvalidCharacter: 'this text holds a control character; write it as \\t, \\n or \\u001b',
};

/** JSON with comments and trailing commas. After a syntax error the tree is a best guess. */
export function parseJson(source: Source, problems: Problem[]): Tree | undefined {
  const open: (List | Mapping)[] = [];
  let root: Tree | undefined;
  let key: Scalar | undefined;
  let lastErrorLine = -1;
  const spanOf = (start: number, length: number): Span => ({ source, start, end: start + length });
  const add = (value: Tree): void => {
    const parent = open.at(-1);
    if (!parent) root ??= value;
    else if (parent.kind === 'list') parent.items.push(value);
    else if (key) parent.entries.push({ key: String(key.value), keyAt: key, value });
  };
  const begin = (container: List | Mapping): void => {
    add(container);
    if (open.push(container) > MOST_DEPTH) throw new SourceError(TOO_DEEP, container);
  };
  const end = (offset: number): void => {
    const container = open.pop();
    if (container) container.end = offset + 1;
  };
  visit(
    source.text,
    {
      onObjectBegin: (start) => begin({ kind: 'mapping', source, start, end: start + 1, entries: [] }),
      onArrayBegin: (start) => begin({ kind: 'list', source, start, end: start + 1, items: [] }),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (value, start, length) => {
        key = { kind: 'scalar', source, start, end: start + length, value };
      },
      onLiteralValue: (value, start, length) => add({ kind: 'scalar', source, start, end: start + length, value }),
      onError: (code: ParseErrorCode, offset, length, line) => {
        // One slip makes the parser stumble several times on the same line.
        if (line !== lastErrorLine)
          problems.push({
            message: EXPLANATIONS[printParseErrorCode(code)] ?? 'this is not JSON',
            at: spanOf(offset, length),
          });
        lastErrorLine = line;
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return root;
}
