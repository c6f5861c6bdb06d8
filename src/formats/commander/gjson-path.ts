import { escapeRegex } from '../../match/search.js';

export class PathError extends Error {}

export interface Query {
  path: Component[];
  /** Undefined asks whether the path exists. */
  operator?: string | undefined;
  value: string;
}

export interface Component {
  /** It follows `|`, and so applies to a collected list as a whole, not to each element. */
  piped: boolean;
  key: string;
  wildcard?: RegExp | undefined;
  query?: Query & { all: boolean };
}

const MODIFIER = /^@(pretty|ugly|reverse|this|valid|flatten|join|keys|values|tostr|fromstr|group|dig)(?=$|[.|:])/;
const MOST_DEPTH = 32;

/** The part of GJSON's syntax that commander suites use. Anything else is refused by name. */
export function parsePath(path: string, depth = 0): Component[] {
  if (depth > MOST_DEPTH) throw new PathError('its queries are nested too deeply');
  const components: Component[] = [];
  for (let position = 0, piped = false; position <= path.length; piped = path[position++] === '|') {
    const rest = path.slice(position);
    const unsupported = MODIFIER.exec(rest)
      ? `the modifier ${MODIFIER.exec(rest)?.[0]}`
      : /^[[{]/.test(rest)
        ? 'a multipath'
        : /^![\d"tfn[{-]/.test(rest) && 'a literal';
    if (unsupported) throw new PathError(`${unsupported} is not supported`);
    if (/^#[([]/.test(rest)) {
      const end = findOutside(rest, 2, /[)\]]/y);
      if (end < 0) throw new PathError('a query is never closed');
      const all = rest[end + 1] === '#';
      components.push({ piped, key: '', query: { ...parseQuery(rest.slice(2, end), depth), all } });
      position += end + (all ? 2 : 1);
      if (!/^[.|]?$/.test(path.charAt(position))) throw new PathError('a query must be followed by "." or "|"');
    } else {
      const written = /^(?:\\.?|[^.|\\])*/s.exec(rest)?.[0] ?? '';
      const wild = /[*?]/.test(written.replace(/\\./gs, ''));
      components.push({ piped, key: written.replace(/\\(.?)/gs, '$1'), wildcard: wild ? globOf(written) : undefined });
      position += written.length;
    }
  }
  return components;
}

function parseQuery(text: string, depth: number): Query {
  const at = findOutside(text, 0, /[!=<>%]/y);
  const pathOf = (path: string): Component[] => (path.trim() ? parsePath(path.trim(), depth + 1) : []);
  if (at < 0) return { path: pathOf(text), value: '' };
  const [, operator, written = ''] = /^(==|!=|<=|>=|!%|[=<>%])\s*(.*?)\s*$/s.exec(text.slice(at)) ?? [];
  if (!operator) throw new PathError('a query has an unknown operator');
  if (written.startsWith('~')) throw new PathError('the ~ operator is not supported');
  return { path: pathOf(text.slice(0, at)), operator, value: unquote(written) };
}

function unquote(written: string): string {
  if (!/^".*"$/s.test(written)) return written;
  try {
    return JSON.parse(written);
  } catch {
    return written.slice(1, -1);
  }
}

/** The first match from `start` on that is not within quotes or brackets, or -1. */
function findOutside(text: string, start: number, wanted: RegExp): number {
  let depth = 0;
  let quoted = false;
  for (let index = start; index < text.length; index++) {
    const character = text.charAt(index);
    wanted.lastIndex = index;
    if (character === '\\') index++;
    else if (character === '"') quoted = !quoted;
    else if (quoted) continue;
    else if (depth === 0 && wanted.test(text)) return index;
    else depth += Number('(['.includes(character)) - Number(')]'.includes(character));
  }
  return -1;
}

export function globOf(pattern: string): RegExp {
  const source = pattern.replace(/\\(.)|\*+|./gsu, (token, escaped) =>
    token[0] === '*' ? '.*' : token === '?' ? '.' : escapeRegex(escaped ?? token),
  );
  return new RegExp(`^${source}$`, 'su');
}
