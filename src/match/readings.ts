/** One kind of escaping, and how to undo it. */
interface Decoder {
  pattern: RegExp;
  decode(escaped: string): string;
}

/** What a text says once some escaping is undone. It can tell where in the original a stretch of it came from. */
export class Reading {
  readonly text: string;
  readonly #origin: { reading: Reading; decoder: Decoder } | undefined;

  constructor(text: string, origin?: { reading: Reading; decoder: Decoder }) {
    this.text = text;
    this.#origin = origin;
  }

  decoded(decoder: Decoder): Reading {
    const text = this.text.replace(decoder.pattern, decoder.decode);
    return text === this.text ? this : new Reading(text, { reading: this, decoder });
  }

  /** Without what a terminal or a program can put in the middle of a value. */
  withoutFiller(): Reading {
    return this.decoded(FILLER);
  }

  /** With a space for each piece of filler, which keeps words apart. */
  withSpacesForFiller(): Reading {
    return this.decoded({ pattern: FILLER.pattern, decode: () => ' ' });
  }

  /** Takes a flag for each character of this reading, and flags the characters of the original that spell those. */
  flagsInOriginal(flags: Uint8Array): Uint8Array {
    if (!this.#origin) return flags;
    const { reading, decoder } = this.#origin;
    const undecoded = new Uint8Array(reading.text.length);
    let [from, to] = [0, 0];
    const copyUpTo = (end: number): void => {
      while (to < end) undecoded[to++] = flags[from++] ?? 0;
    };
    for (const { 0: escaped, index } of reading.text.matchAll(decoder.pattern)) {
      copyUpTo(index);
      const { length } = decoder.decode(escaped);
      if (length > 0 && flags[from]) undecoded.fill(1, to, to + escaped.length);
      from += length;
      to += escaped.length;
    }
    copyUpTo(undecoded.length);
    return reading.flagsInOriginal(undecoded);
  }
}

/** Terminal escapes, line ends, padding and box borders. */
const FILLER: Decoder = {
  pattern: /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*|[ -/]*[0-~])?|[\s\x00-\x1a\x1c-\x1f\x7f\u2500-\u257f]+/g,
  decode: () => '',
};

const CONTROLS: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** JSON, Node's inspect, Python's repr, regexes, and a shell's double quotes and `printf %q`. */
const BACKSLASHES: Decoder = {
  pattern: /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[ux]\{[\da-fA-F]{1,6}\}|[0-3][0-7]{2}|.)/gs,
  decode(escaped) {
    if (escaped.length === 2) return CONTROLS[escaped.charAt(1)] ?? escaped.charAt(1);
    const digits = escaped.replace(/[\\xuU{}]/g, '');
    return characterOf(Number.parseInt(digits, /^\\\d/.test(escaped) ? 8 : 16)) ?? escaped;
  },
};

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' };

const percentDecoded = (escaped: string): string => String.fromCharCode(Number.parseInt(escaped.slice(1), 16));

const OTHER_ESCAPINGS: readonly Decoder[] = [
  // A URL, and a form's data, in which a plus is a space.
  { pattern: /%[\da-f]{2}/gi, decode: percentDecoded },
  { pattern: /%[\da-f]{2}|\+/gi, decode: (escaped) => (escaped === '+' ? ' ' : percentDecoded(escaped)) },
  // HTML and XML.
  {
    pattern: /&(?:amp|lt|gt|quot|apos|nbsp|#\d{1,7}|#[xX][\da-fA-F]{1,6});/g,
    decode: (escaped) => ENTITIES[escaped.slice(1, -1)] ?? characterOf(Number(`0${escaped.slice(2, -1)}`)) ?? escaped,
  },
  // A quote within a shell's single quotes: '\'' or '"'"'.
  { pattern: /'\\''|'"'+"'?/g, decode: (escaped) => /"('+)"/.exec(escaped)?.[1] ?? "'" },
  // SQL, YAML and PowerShell double the one quote, CSV and cmd.exe the other.
  { pattern: /''/g, decode: () => "'" },
  { pattern: /""/g, decode: () => '"' },
];

function characterOf(codePoint: number): string | undefined {
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}

// A message quotes the output, which may be JSON that holds JSON.
const MOST_QUOTINGS = 3;

/**
 * The text itself, and what it says under each common escaping. Tools differ in which characters they escape, so undoing
 * an escaping finds more than a list of spellings could. An escaped byte is read as Latin-1, not joined into UTF-8.
 */
export function* readingsOf(text: string, sought: readonly string[]): Generator<Reading> {
  // Most tokens have no character that these would escape, and each reading of a long text takes time.
  const others = sought.some((value) => /[^\w.-]/.test(value)) ? OTHER_ESCAPINGS : [];
  const original = new Reading(text);
  // A wrap can fall inside an escape, but a space can also be the character that is escaped.
  for (let reading of new Set([original, original.withoutFiller()])) {
    for (let quotings = 0; quotings <= MOST_QUOTINGS; quotings++) {
      yield* new Set([reading, ...others.map((decoder) => reading.decoded(decoder))]);
      const unquoted = reading.decoded(BACKSLASHES);
      if (unquoted === reading) break;
      reading = unquoted;
    }
  }
}
