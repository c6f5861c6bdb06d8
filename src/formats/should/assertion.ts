import { describeBounds, plural, quote } from '../../match/describe.js';
import { type Bounds, within } from '../../match/match.js';
import { escapeRegex } from '../../match/search.js';
import type { Review } from '../../scenario/model.js';
import { type Problem, SourceError, type Span } from '../../scenario/source.js';
import { leadingJson } from '../json-value.js';
import { candidatesOf, membersOf, valueAt } from './python-json.js';
import { PatternError, translatePythonRegex } from './python-regex.js';

const LETTERS = 'wriblzjfa';

export interface Modifiers {
  has(letter: string): boolean;
  bounds: Bounds;
}

/** An upper-case letter cancels its lower-case one, and the last one wins. */
export function parseModifiers(letters: string, at: Span, warnings: Problem[]): Modifiers {
  const [number, second] = letters.match(/\d+/g) ?? [];
  if (second !== undefined) throw new SourceError(`the modifiers ${quote(letters)} have two numbers`, at);
  const unknown = letters.replace(new RegExp(`[${LETTERS}\\d<>]`, 'gi'), '');
  if (unknown) warnings.push({ message: `should ignores the unknown modifiers ${quote(unknown)}`, at });
  const has = (letter: string): boolean => letters.lastIndexOf(letter) > letters.lastIndexOf(letter.toUpperCase());
  if (has('f') && has('a')) throw new SourceError('the modifiers "f" and "a" exclude each other', at);
  const count = Number(number);
  if (number === undefined) return { has, bounds: { min: 1, max: Infinity } };
  if (letters.includes('<')) return { has, bounds: { min: 0, max: count - 1 } };
  return { has, bounds: letters.includes('>') ? { min: count + 1, max: Infinity } : { min: count, max: count } };
}

/** `substitute` fills in variables, which only literal expressions get. */
export function reviewOf(
  { has, bounds }: Modifiers,
  text: string,
  substitute: (text: string) => string,
  at: Span,
): Omit<Review, 'of'> {
  const [path = '', ...rest] = has('j') ? text.split(':') : ['', text];
  const expression = has('z') ? rest.join(':') : rest.join(':').trim();
  const isRegex = has('r') || has('b');
  const literal = substitute(expression);
  const pattern = isRegex
    ? regexOf(has('b') ? expression.replace(/ +/g, '\\s+') : expression, has('i'), at)
    : new RegExp(escapeRegex(literal), has('i') ? 'giu' : 'gu');
  const shown = isRegex ? `/${expression}/` : quote(literal);
  const occurrencesIn = (texts: string[]): number =>
    texts.reduce((sum, candidate) => sum + (candidate.match(pattern)?.length ?? 0), 0);
  const reviewing = (
    noun: string,
    subject: string,
    count: (lines: string[]) => number | string,
  ): Omit<Review, 'of'> => ({
    description: `${describeBounds(bounds, noun)} ${subject}`,
    judge(outputs) {
      const lines = outputs.flatMap((output) => output.match(/[^\n]*\n|[^\n]+/g) ?? []);
      const found = count(has('l') || has('j') ? [lines.map((line) => line.replace(/[\r\n]+$/, '')).join(' ')] : lines);
      return typeof found === 'string'
        ? { holds: within(0, bounds), instead: found }
        : { holds: within(found, bounds), instead: `found ${plural(found, noun)}` };
    },
  });
  if (has('j')) {
    const place = `at the JSON path ${quote(path.trim())}`;
    return reviewing(
      expression ? 'occurrence' : 'value',
      expression ? `of ${shown} ${place}` : place,
      ([joined = '']) => {
        const document = leadingJson(joined);
        const value = document?.clean ? valueAt(document.value, path.trim()) : undefined;
        if (value === undefined)
          return document?.clean ? 'there is no such path' : 'the output is not one JSON document';
        return expression ? occurrencesIn(candidatesOf(value)) : (membersOf(value)?.length ?? 1);
      },
    );
  }
  if (has('w')) return reviewing('occurrence', `of ${shown}`, occurrencesIn);
  return reviewing('line', `with ${shown}`, (lines) => lines.filter((line) => line.search(pattern) >= 0).length);
}

function regexOf(source: string, ignoreCase: boolean, at: Span): RegExp {
  try {
    return translatePythonRegex(source, ignoreCase);
  } catch (error) {
    throw error instanceof PatternError ? new SourceError(`this regex cannot be used: ${error.message}`, at) : error;
  }
}
