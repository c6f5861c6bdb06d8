import { unicodeEscape } from '../../match/describe.js';
import { formatFloat, type JsonValue, Numeral } from '../json-value.js';

/** The value at a path such as `a.b[2][-1].c`. An empty segment ends the walk. */
export function valueAt(document: JsonValue, path: string): JsonValue | undefined {
  let value: JsonValue | undefined = document;
  for (const segment of path.split('.')) {
    if (segment === '') break;
    const indexes = /(?:\[-?\d+\])*$/.exec(segment)?.[0] ?? '';
    const key = segment.slice(0, segment.length - indexes.length);
    if (key !== '') value = value instanceof Map ? value.get(key) : undefined;
    for (const index of indexes.match(/-?\d+/g) ?? []) {
      const items: JsonValue[] = typeof value === 'string' ? [...value] : Array.isArray(value) ? value : [];
      value = items.at(Number(index));
    }
  }
  return value;
}

export function membersOf(value: JsonValue): JsonValue[] | undefined {
  return value instanceof Map ? [...value.values()] : Array.isArray(value) ? value : undefined;
}

/** The texts that an expression is counted in: each member as JSON, or a scalar as Python prints it. */
export function candidatesOf(value: JsonValue): string[] {
  if (typeof value === 'string') return [value];
  if (value === null) return ['None'];
  if (typeof value === 'boolean') return [value ? 'True' : 'False'];
  return (membersOf(value) ?? [value]).map(dump);
}

function dump(value: JsonValue): string {
  if (value instanceof Numeral) return printNumber(value.spelling);
  if (Array.isArray(value)) return `[${value.map(dump).join(', ')}]`;
  if (value instanceof Map) return `{${[...value].map(([key, member]) => `${dump(key)}: ${dump(member)}`).join(', ')}}`;
  return JSON.stringify(value).replace(/[^\x00-\x7e]/g, unicodeEscape);
}

function printNumber(spelling: string): string {
  if (/^-?\d+$/.test(spelling)) return BigInt(spelling).toString();
  return formatFloat(Number(spelling), 1e16).replace(/^-?\d+$/, '$&.0');
}
