import { resolve } from 'node:path';
import { quote } from '../../match/describe.js';
import type { ExitRule, Scenario, Task } from '../../scenario/model.js';
import { SourceError, type Span } from '../../scenario/source.js';
import { inPlainShell } from '../launcher.js';
import { noTests, oneShot, pythonExitRule } from '../one-shot.js';
import type { Document, Findings, Reader } from '../reader.js';
import { parseModifiers, reviewOf } from './assertion.js';
import { effectiveOptions, type Options, parseOptions } from './options.js';

const TIMEOUT_MS = 120_000;
const DIRECTIVE = /^!(EXIT_CODE|OUTPUT_FILE|REQUIRES|NO_LAUNCHER|NO_EXTRA|OPTIONS):(.*)$/s;

/** Each command and each assertion becomes a scenario; an assertion reviews the output of the commands before it. */
export const readShould: Reader = (document, readOptions, findings) => {
  const { source } = document;
  const options = effectiveOptions(readOptions);
  const cwd = options.cdSame ? document.dir : options.cd;
  const interpreter = new Interpreter(
    document,
    options,
    cwd === undefined ? undefined : resolve(readOptions.cwd, cwd),
    findings,
  );
  for (const { 0: line, index } of source.text.matchAll(/\S[^\r\n]*/g)) {
    try {
      interpreter.read(line, { source, start: index, end: index + line.length });
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      findings.problems.push({ message: error.message, at: error.at });
    }
  }
  if (interpreter.unfinished)
    findings.problems.push({
      message: 'this command ends in a backslash, but no command line follows',
      at: interpreter.unfinished.at,
    });
  return interpreter.scenarios.length > 0 ? interpreter.scenarios : [noTests(document)];
};

class Interpreter {
  readonly scenarios: Scenario[] = [];
  unfinished: Task | undefined;
  readonly #document: Document;
  readonly #options: Options;
  readonly #cwd: string | undefined;
  readonly #findings: Findings;
  /** The commands whose output the next assertion reads; undefined before the first. */
  #buffer: Scenario[] | undefined;
  #bufferWasRead = false;
  #name = '';
  #exit: ExitRule | undefined;
  #outputFile: { path: string; at: Span } | undefined;
  #requires: Task[] = [];
  #skip: string | undefined;
  #extra: string;
  #fileModifiers = '';
  readonly #fileVars: Options['vars'] = [];

  constructor(document: Document, options: Options, cwd: string | undefined, findings: Findings) {
    this.#document = document;
    this.#options = options;
    this.#cwd = cwd;
    this.#findings = findings;
    this.#extra = options.extra.join(' ');
  }

  read(line: string, at: Span): void {
    if (line.startsWith('#')) return;
    const [, directive, argument = ''] = DIRECTIVE.exec(line) ?? [];
    const rest = line.replace(/^!LAUNCH:/, '');
    const [assertion, modifiers = '', expression = ''] = /^([^\s:]*):(.*)$/s.exec(rest) ?? [];
    if (directive) this.#direct(directive, argument.trim(), at);
    else if (line.startsWith('$')) this.#name = line.slice(1).trim();
    else if (rest.startsWith('!'))
      this.#findings.warnings.push({ message: 'should ignores this unknown directive', at });
    else if (assertion) this.#assert(modifiers, expression, rest, at);
    else this.#command(rest.trim(), at);
  }

  #direct(directive: string, argument: string, at: Span): void {
    if (directive === 'OUTPUT_FILE') this.#outputFile = argument ? { path: argument, at } : undefined;
    else if (directive === 'REQUIRES') this.#requires.push({ command: this.#substitute(argument), at });
    else if (directive === 'NO_EXTRA') this.#extra = '';
    else if (directive === 'NO_LAUNCHER')
      this.#skip ??= this.#options.launcher ? 'it does not run with a launcher' : undefined;
    else if (directive === 'OPTIONS') {
      const { vars, modifiers } = parseOptions(
        argument
          .split(/\s+/)
          .filter(Boolean)
          .map((text) => ({ text, at })),
      );
      this.#fileVars.push(...vars);
      this.#fileModifiers = modifiers.join('');
    } else if (argument === '+') this.#exit = { accepted: ['positive'], at };
    else if (/^[+-]?\d+$/.test(argument)) this.#exit = pythonExitRule(Number(argument), at);
    else throw new SourceError(`!EXIT_CODE takes a number or "+", not ${quote(argument)}`, at);
  }

  #command(line: string, lineAt: Span): void {
    const text = (this.unfinished?.command ?? '') + line;
    const at = this.unfinished?.at ?? lineAt;
    this.unfinished = line.endsWith('\\') ? { command: text.slice(0, -1), at } : undefined;
    if (this.unfinished) return;
    const kept = this.#bufferWasRead || this.#outputFile || text === '' ? [] : (this.#buffer ?? []);
    this.#buffer = kept;
    this.#bufferWasRead = false;
    if (text === '') return;
    const withExtra =
      this.#extra && !text.includes('$EXTRA') ? text.replace(/ |$/, (space) => ` $EXTRA${space}`) : text;
    const launched = this.#options.launcher && !text.includes('$LAUNCHER') ? `$LAUNCHER ${withExtra}` : withExtra;
    const scenario = this.#add(text, at);
    const file = this.#outputFile;
    scenario.target.execute = inPlainShell(this.#substitute(launched));
    scenario.target.exit = { accepted: this.#exit?.accepted ?? [0], at };
    scenario.keeps = file ? { file: file.path } : 'stdout';
    if (file) scenario.shouldHave.push({ test: { kind: 'exists' }, file: file.path, at: file.at });
    kept.push(scenario);
  }

  #assert(letters: string, expression: string, line: string, at: Span): void {
    const { modifiers: shared, failA, noA, noF, onlyA, onlyF } = this.#options;
    if (!this.#buffer && !this.#skip) throw new SourceError('this assertion comes before any command', at);
    this.#bufferWasRead = true;
    const modifiers = parseModifiers(
      letters + this.#fileModifiers + shared.join('') + (failA ? 'A' : ''),
      at,
      this.#findings.warnings,
    );
    const review = reviewOf(modifiers, expression, (text) => this.#substitute(text), at);
    const [a, f] = [modifiers.has('a'), modifiers.has('f')];
    if ((noA && a) || (noF && f) || (onlyA && !a) || (onlyF && !f)) return;
    const scenario = this.#add(this.#name ? `${this.#name} › ${line.trim()}` : line.trim(), at);
    scenario.review = { ...review, of: this.#buffer ?? [] };
    scenario.expectFailure = f ? 'marked "f"' : undefined;
    scenario.allowFailure = a ? 'marked "a"' : undefined;
  }

  #add(name: string, at: Span): Scenario {
    const scenario = oneShot(name, at, this.#document, {
      cwd: this.#cwd,
      timeout: this.#options.timeout ?? TIMEOUT_MS,
    });
    scenario.skip = this.#skip;
    scenario.requires = this.#requires;
    this.#requires = [];
    this.scenarios.push(scenario);
    return scenario;
  }

  /** Plain replacement, one variable after another and the newest first, with no regard for word boundaries. */
  #substitute(text: string): string {
    const vars = [
      ...this.#fileVars.toReversed(),
      ...this.#options.vars.toReversed(),
      ['LAUNCHER', this.#options.launcher ?? ''],
      ['EXTRA', this.#extra],
    ];
    return vars.reduce((result, [name, value = '']) => result.replaceAll(`$${name}`, () => value), text);
  }
}
