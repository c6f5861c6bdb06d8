/** A pattern that Python rejects, or that has no equivalent here. */
export class PatternError extends Error {}

const END = '(?![^])';
const START = '(?<![^])';
const UNICODE_SETS: Record<string, string> = { d: '\\p{Nd}', w: '\\p{L}\\p{N}_', s: '\\t-\\r\\x1c-\\x1f\\x85\\p{Z}' };
const ASCII_SETS: Record<string, string> = { d: '0-9', w: 'A-Za-z0-9_', s: '\\t-\\r ' };
const CONTROL_ESCAPES: Record<string, number> = { a: 7, f: 12, n: 10, r: 13, t: 9, v: 11 };
const UNSUPPORTED_GROUPS: [RegExp, string][] = [
  [/\?\(/y, 'a conditional group (?(…)…)'],
  [/\?[a-z]*-?[a-z]*i[a-z]*(-[a-z]+)?:/y, 'a group with its own case flag (?i:…)'],
];

/** The JavaScript regex that matches what this Python one does. */
export function translatePythonRegex(source: string, ignoreCase: boolean): RegExp {
  const translation = new Translation(source);
  const pattern = translation.run();
  try {
    return new RegExp(pattern, ignoreCase || translation.flags.includes('i') ? 'giu' : 'gu');
  } catch (error) {
    throw new PatternError((error as Error).message.split(': ').at(-1)?.toLowerCase());
  }
}

class Translation {
  flags = '';
  readonly #source: string;
  /** One item for each atom; a group becomes one when it closes. */
  readonly #parts: string[] = [];
  readonly #open: { start: number; flags: string; atomic: boolean }[] = [];
  /** Every group gets a name, since those added here would shift the numbers. */
  readonly #groupNames: string[] = [];
  #added = 0;
  #position = 0;

  constructor(source: string) {
    this.#source = source;
  }

  run(): string {
    while (this.#position < this.#source.length) {
      const part = this.#next();
      if (part) this.#parts.push(part);
    }
    return this.#parts.join('');
  }

  /** A lookahead is never backtracked into. */
  #atomic(pattern: string): string {
    const name = `$atomic${++this.#added}`;
    return `(?:(?=(?<${name}>${pattern}))\\k<${name}>)`;
  }

  #closeGroup(): string {
    const group = this.#open.pop();
    if (!group) throw new PatternError('it has a ) that closes nothing');
    this.flags = group.flags;
    const pattern = `${this.#parts.splice(group.start).join('')})`;
    return group.atomic ? this.#atomic(pattern) : pattern;
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#position;
    const found = token.exec(this.#source);
    if (found) this.#position = token.lastIndex;
    return found;
  }

  #character(): string {
    const character = this.#take(/./suy)?.[0];
    if (character === undefined) throw new PatternError('it ends too early');
    return character;
  }

  #next(): string {
    if (this.flags.includes('x') && this.#take(/\s+|#.*/y)) return '';
    const quantifier = this.#take(/([*+?]|\{(?:\d+|\d*,\d*)\})([?+]?)/y);
    if (quantifier?.[2] === '+')
      return this.#atomic(`${this.#parts.pop() ?? ''}${quantifier[1]?.replace('{,', '{0,')}`);
    if (quantifier) return quantifier[0].replace('{,', '{0,');
    const character = this.#character();
    const multiline = this.flags.includes('m');
    switch (character) {
      case '\\':
        return this.#escape();
      case '[':
        return this.#set();
      case '(':
        return this.#group();
      case ')':
        return this.#closeGroup();
      case '|':
        return '|';
      case '.':
        return this.flags.includes('s') ? '[^]' : '[^\\n]';
      case '^':
        return multiline ? '(?<![^\\n])' : START;
      case '$':
        return multiline ? '(?![^\\n])' : `(?=\\n?${END})`;
      default:
        return literal(character.codePointAt(0) ?? 0);
    }
  }

  #group(): string {
    const unsupported = UNSUPPORTED_GROUPS.find(([opening]) => this.#take(opening));
    if (unsupported) throw new PatternError(`${unsupported[1]} is not supported`);
    if (this.#take(/\?#[^)]*\)/y)) return '';
    const reference = this.#take(/\?P=(\w+)\)/y);
    if (reference) return `\\k<${reference[1]}>`;
    const global = this.#take(/\?([aimsux]+)\)/y);
    if (global) {
      this.flags += global[1];
      return '';
    }
    const atomic = this.#take(/\?>/y) !== null;
    this.#open.push({ start: this.#parts.length, flags: this.flags, atomic });
    if (atomic) return '(?:';
    const [scoped, added = '', removed = ''] = this.#take(/\?([amsux]*)(?:-([msx]+))?:/y) ?? [];
    this.flags = [...this.flags, ...added].filter((flag) => !removed.includes(flag)).join('');
    if (scoped) return '(?:';
    const lookaround = this.#take(/\?<?[=!]/y);
    if (lookaround) return `(${lookaround[0]}`;
    const name = this.#take(/\?P<(\w+)>/y)?.[1] ?? `$${this.#groupNames.length + 1}`;
    if (this.#take(/\?/y)) throw new PatternError('it has an unknown kind of group (?…)');
    this.#groupNames.push(name);
    return `(?<${name}>`;
  }

  #setOf(letter: string): string {
    return (this.flags.includes('a') ? ASCII_SETS : UNICODE_SETS)[letter.toLowerCase()] ?? '';
  }

  #escape(): string {
    const letter = this.#take(/[AZbBdDwWsS]/y)?.[0];
    const word = `[${this.#setOf('w')}]`;
    if (letter === 'A' || letter === 'Z') return letter === 'A' ? START : END;
    if (letter === 'b') return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    if (letter === 'B') return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`;
    if (letter) return `[${letter < 'a' ? '^' : ''}${this.#setOf(letter)}]`;
    const reference = this.#take(/(?![0-7]{3})[1-9]\d?/y);
    if (!reference) return literal(this.#escapedCode());
    const name = this.#groupNames[Number(reference[0]) - 1];
    if (!name) throw new PatternError(`there is no group ${reference[0]}`);
    return `\\k<${name}>`;
  }

  #escapedCode(): number {
    const hex = this.#take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y);
    if (hex) return Number.parseInt(hex[0].slice(1), 16);
    const octal = this.#take(/[0-7]{1,3}/y);
    if (octal) return Number.parseInt(octal[0], 8);
    const character = this.#character();
    const code = CONTROL_ESCAPES[character];
    if (code === undefined && /[a-z\d]/i.test(character))
      throw new PatternError(`the escape \\${character} is not supported`);
    return code ?? character.codePointAt(0) ?? 0;
  }

  #set(): string {
    const negated = this.#take(/\^/y) !== null;
    let members = '';
    // JavaScript cannot put the complement of a union inside a set.
    const complements: string[] = [];
    const member = (): string =>
      literal(
        this.#take(/\\b/y) ? 8 : this.#take(/\\/y) ? this.#escapedCode() : (this.#character().codePointAt(0) ?? 0),
      );
    for (let first = true; first || !this.#take(/]/y); first = false) {
      const letter = this.#take(/\\([dDwWsS])/y)?.[1];
      if (letter && letter < 'a') complements.push(`[^${this.#setOf(letter)}]`);
      else if (letter) members += this.#setOf(letter);
      else members += member() + (this.#take(/-(?!])/y) ? `-${member()}` : '');
    }
    if (complements.length === 0) return `[${negated ? '^' : ''}${members}]`;
    const any = [`[${members}]`, ...complements].join('|');
    return negated ? `(?:(?!${any})[^])` : `(?:${any})`;
  }
}

function literal(code: number): string {
  return `\\u{${code.toString(16)}}`;
}
