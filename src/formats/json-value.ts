import { type Node, type ParseError, parseTree } from 'jsonc-parser';

/** A number as it was written: other languages tell `2` from `2.0`, and keep long integers whole. */
export class Numeral {
  readonly spelling: string;

  constructor(spelling: string) {
    this.spelling = spelling;
  }
}

export type JsonValue = string | boolean | null | Numeral | JsonValue[] | Map<string, JsonValue>;

/** The value at the start of a text. `clean` says that the text is that value and nothing else. */
export function leadingJson(text: string): { value: JsonValue; end: number; clean: boolean } | undefined {
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { disallowComments: true });
    return root && { value: convert(root, text), end: root.offset + root.length, clean: errors.length === 0 };
  } catch {
    return undefined; // Nested deeper than the stack.
  }
}

function convert({ type, children = [], value, offset, length }: Node, text: string): JsonValue {
  if (type === 'array') return children.map((child) => convert(child, text));
  if (type !== 'object') return type === 'number' ? new Numeral(text.slice(offset, offset + length)) : value;
  return new Map(
    children.flatMap(({ children: [key, child] = [] }) => (child ? [[key?.value, convert(child, text)] as const] : [])),
  );
}

/** The shortest digits; from `exponentFrom` up and below 0.0001, as `1e+06` and `1e-05`. */
export function formatFloat(number: number, exponentFrom: number): string {
  const size = Math.abs(number);
  if (size === 0) return Object.is(number, -0) ? '-0' : '0';
  return size >= exponentFrom || size < 1e-4 ? number.toExponential().replace(/(?<=e[+-])\d$/, '0$&') : String(number);
}
