import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Fences } from '../../src/process/remote/fences.ts';
import { Secrets } from '../../src/session/secrets.ts';
import { Session } from '../../src/session/session.ts';
import { Frame } from '../../src/terminal/frame.ts';
import { Screen } from '../../src/terminal/screen.ts';
import { TextLog } from '../../src/terminal/text-log.ts';
import { Transcript } from '../../src/terminal/transcript.ts';
import { BY_PROGRAM, Xterm } from '../../src/terminal/xterm.ts';

const SEEDED = { seed: 20_261_220, numRuns: 300 };
const SIZE = { cols: 12, rows: 4 };
const TOKENS = [
  'ok',
  'okay',
  ' ',
  '12',
  '3',
  'é',
  '日',
  '🚀',
  '\r\n',
  '\r\n',
  '\r',
  '\n',
  '\b',
  '\t',
  '\x1b[31m',
  '\x1b[0m',
  '\x1b[K',
  '\x1b[2J',
  '\x1b[2;3H',
  '\x1b[A',
  '\x1b[2C',
  '\x1b[4G',
  '\x1b]0;ok\x07',
  '\x1bPok\x1b\\',
  '\x1b(B',
  '\x1b7',
  '\x1b8',
  '\x1b[?1049h',
  '\x1b[?1049l',
];
const streams = fc.array(fc.constantFrom(...TOKENS), { maxLength: 30 }).map((tokens) => tokens.join(''));
const cuts = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 10 });

function cut(text, lengths) {
  const characters = [...text];
  const chunks = [];
  while (characters.length > 0) chunks.push(characters.splice(0, lengths[chunks.length % lengths.length]).join(''));
  return chunks;
}

function transcribe(chunks, rule) {
  const transcript = new Transcript({ size: SIZE, keepRaw: true, reply: () => {} });
  transcript.receive('> ', 'stdout');
  transcript.markInput(true);
  transcript.expectEcho(rule);
  for (const chunk of chunks) {
    transcript.receive(chunk, 'stdout');
    transcript.screen.catchUp();
  }
  transcript.sortHeld();
  const frame = transcript.screen.frame();
  const drawn = [...frame.text].map((_, start) => frame.drawn({ start, end: start + 1 }, 'since input'));
  return {
    output: transcript.logs.output.from(0),
    raw: transcript.logs.raw.from(0),
    from: transcript.sinceStep.output,
    screen: frame.text,
    drawn,
  };
}

/** A session on a program that prints these chunks, one at each turn of the loop, and exits. Cuts cannot be chosen on a real terminal. */
async function verdictOn(chunks, check) {
  const launch = async (_, listener) => {
    const program = { ended: false, drain() {}, write() {}, stop: async () => [] };
    const rest = [...chunks];
    const next = () => {
      if (rest.length === 0) Object.assign(program, { ended: true, exit: { code: 0, signal: null } });
      else listener.output(rest.shift(), 'stdout');
      listener.change();
      if (!program.ended) setImmediate(next);
    };
    setImmediate(next);
    return program;
  };
  const options = {
    site: { launch },
    launch: { terminal: SIZE },
    timeout: 60_000,
    maxOutput: 1e6,
    secrets: new Secrets(),
    keepRaw: true,
  };
  const session = await Session.start(options);
  return session.expect([check]).catch((error) => error.failure.message);
}

describe('how the output is cut', () => {
  test('changes no view', () => {
    fc.assert(
      fc.property(
        streams,
        cuts,
        (stream, lengths) => void expect(transcribe(cut(stream, lengths))).toEqual(transcribe([stream])),
      ),
      SEEDED,
    );
  });

  test.each([
    ['the kernel', 'kernel', 'ok 12\r\n'],
    ['an editor', 'program', 'ok 12\r\n'],
    ['an editor that repaints', 'program', '\r> o\r> ok\r> \x1b[1mok 1\r> ok 12\x1b[K\r\n'],
    ['an editor that wraps', 'program', 'ok \r12\r\n'],
  ])('does not change what is echo of %s', (_, source, echo) => {
    const rule = () => ({ input: 'ok 12\r', source, dropPrompt: true });
    const property = fc.property(streams, cuts, (reply, lengths) => {
      const { output, from } = transcribe(cut(echo + reply, lengths), rule());
      expect(output.slice(from)).toBe(transcribe([`\r\n${reply}`]).output.slice('> \n'.length));
    });
    fc.assert(property, SEEDED);
  });

  test('changes no verdict and no captured value', async () => {
    const tests = [
      { kind: 'text', text: 'ok 12' },
      { kind: 'text', text: 'ok' },
      { kind: 'regex', source: '^ok$' },
      { kind: 'regex', source: '(?<n>\\d+)' },
      { kind: 'equals', text: 'ok' },
      { kind: 'line-count', lines: { min: 2, max: 2 } },
    ];
    const checks = fc.record({
      test: fc.constantFrom(...tests),
      in: fc.constantFrom(undefined, 'output', 'screen', 'raw'),
      line: fc.constantFrom(undefined, undefined, 1, -1),
      count: fc.constantFrom(undefined, undefined, { min: 1, max: 1 }),
    });
    const property = fc.asyncProperty(streams, cuts, checks, async (stream, lengths, check) => {
      expect(await verdictOn(cut(stream, lengths), check)).toEqual(await verdictOn([stream], check));
    });
    await fc.assert(property, SEEDED);
  });

  test('does not hide a text from the search', () => {
    const property = fc.property(
      streams,
      cuts,
      fc.constantFrom('ok', 'y 1', '\n\n'),
      fc.nat(20),
      (stream, lengths, needle, from) => {
        const log = new TextLog();
        for (const chunk of cut(stream, lengths)) log.append(chunk);
        const start = stream.indexOf(needle, from);
        expect(log.endOf(needle, from)).toBe(start < 0 ? -1 : start + needle.length);
      },
    );
    fc.assert(property, SEEDED);
  });

  test('does not uncover a secret', () => {
    const secrets = new Secrets();
    secrets.add('tulip77');
    const property = fc.property(streams, cuts, fc.constantFrom('', '\r\n', '\x1b[1m'), (stream, lengths, filler) => {
      expect(secrets.maskPieces(cut(`${stream}tul${filler}ip77.`, lengths)).join('')).toMatch(/\*{3}[^*]*\*{4}\.$/);
    });
    fc.assert(property, SEEDED);
  });

  test("does not mix a client's messages into a remote program's output", () => {
    const property = fc.property(streams, cuts, (stream, lengths) => {
      const fences = new Fences('tag', false);
      const output = cut(`banner␞tag␞${stream}␞x␞␞tag17␞closed`, lengths).map((chunk) => fences.push(chunk));
      expect([output.join(''), fences.status, fences.noise]).toEqual([`${stream}␞x␞`, 17, 'bannerclosed']);
    });
    fc.assert(property, SEEDED);
  });
});

test('skipping the lines that scroll away leaves the same screen', () => {
  const lines = fc
    .array(fc.constantFrom('a\r\n', '\r\n', 'a line that wraps around\r\n', 'b\n', '日本\t'), {
      minLength: 40,
      maxLength: 120,
    })
    .map((parts) => parts.join(''));
  const setUps = fc.constantFrom('', '\x1b[2;3r', '\x1b[1;2r\x1b[4H', '\x1b[3;4r', '\x1b[?7l', '\x1b]0;', '\x1b[');
  const property = fc.property(streams, setUps, lines, streams, lines, (...parts) => {
    const [screen, whole] = [new Screen(SIZE, () => {}), new Xterm(SIZE.cols, SIZE.rows, () => {})];
    screen.write(parts.join(''), 'repaint');
    whole.parse(parts.join(''), BY_PROGRAM);
    expect(screen.frame().lines).toEqual(new Frame(whole).lines);
  });
  fc.assert(property, SEEDED);
});
