import { formatFloat, type JsonValue, leadingJson, Numeral } from '../json-value.js';
import { type Component, globOf, parsePath, type Query } from './gjson-path.js';

/** Compiles a path into a function from output to the value as commander prints it; undefined if missing or null. */
export function compileLookup(path: string): (output: string) => string | undefined {
  const manyDocuments = path.startsWith('..');
  const components = parsePath(manyDocuments ? path.slice(2) : path);
  return (output) => {
    const documents = documentsIn(output, manyDocuments ? Infinity : 1);
    const value = walk(manyDocuments ? documents : documents[0], components);
    return value === undefined || value === null ? undefined : render(value);
  };
}

/** GJSON validates nothing: it starts at the first bracket, and ignores what follows the value. */
function documentsIn(output: string, most: number): JsonValue[] {
  const documents: JsonValue[] = [];
  for (let rest = output; documents.length < most; ) {
    const start = rest.search(/[[{]/);
    const found = start < 0 ? undefined : leadingJson(rest.slice(start));
    if (!found) break;
    documents.push(found.value);
    rest = rest.slice(start + Math.max(1, found.end));
  }
  return documents;
}

function walk(value: JsonValue | undefined, components: readonly Component[]): JsonValue | undefined {
  const [component, ...rest] = components;
  if (!component || value === undefined) return value;
  const { key, wildcard, query } = component;
  if (value instanceof Map) {
    if (!wildcard) return query ? undefined : walk(value.get(key), rest);
    return [...value]
      .map(([name, member]) => (wildcard.test(name) ? walk(member, rest) : undefined))
      .find((found) => found !== undefined);
  }
  if (!Array.isArray(value)) return undefined;
  if (query?.all)
    return collect(
      value.filter((element) => satisfies(element, query)),
      rest,
    );
  if (query)
    return walk(
      value.find((element) => satisfies(element, query)),
      rest,
    );
  if (key !== '#') return /^\d+$/.test(key) ? walk(value[Number(key)], rest) : undefined;
  return rest[0] && !rest[0].piped ? collect(value, rest) : walk(new Numeral(String(value.length)), rest);
}

function collect(elements: JsonValue[], components: readonly Component[]): JsonValue | undefined {
  const pipe = components.findIndex(({ piped }) => piped);
  const forEach = pipe < 0 ? components : components.slice(0, pipe);
  const collected = elements.map((element) => walk(element, forEach)).filter((found) => found !== undefined);
  return walk(collected, components.slice(forEach.length));
}

function satisfies(element: JsonValue, { path, operator, value: wanted }: Query): boolean {
  const found = walk(element, path);
  if (!operator) return found !== undefined;
  if (operator.endsWith('%')) return typeof found === 'string' && globOf(wanted).test(found) === (operator === '%');
  if (found instanceof Numeral) return compare(Number(found.spelling), operator, Number(wanted) || 0);
  return (typeof found === 'string' || typeof found === 'boolean') && compare(String(found), operator, wanted);
}

function compare<T extends string | number>(left: T, operator: string, right: T): boolean {
  if (operator === '!=') return left !== right;
  return left === right ? operator.includes('=') : operator.startsWith(left < right ? '<' : '>');
}

/** Go's `%v`. */
function render(value: JsonValue): string {
  if (value instanceof Numeral) return formatFloat(Number(value.spelling), 1e6);
  if (Array.isArray(value)) return `[${value.map(render).join(' ')}]`;
  if (!(value instanceof Map)) return String(value ?? '<nil>');
  const sorted = [...value].sort(([a], [b]) => compareBytes(a, b));
  return `map[${sorted.map(([key, member]) => `${key}:${render(member)}`).join(' ')}]`;
}

export function compareBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
