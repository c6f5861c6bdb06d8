import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../match/describe.js';
import { decode } from '../../scenario/decode.js';
import { SourceError, type Span } from '../../scenario/source.js';
import type { ReadOptions, ShouldOptions } from '../reader.js';

export interface Options extends ShouldOptions {
  launcher?: string | undefined;
  timeout?: number | undefined;
  extra: string[];
  modifiers: string[];
  /** Oldest first. */
  vars: [name: string, value: string][];
}

export interface Word {
  text: string;
  at: Span;
}

const SWITCHES: Record<string, keyof ShouldOptions> = {
  '--cd-same': 'cdSame',
  '--fail-a': 'failA',
  '--no-a': 'noA',
  '--no-f': 'noF',
  '--only-a': 'onlyA',
  '--only-f': 'onlyF',
};
// These change no verdict; `--report` takes their place.
const ABOUT_OUTPUT = /^(--(log|tap|xml|verbose|quiet)|-[vq])$/;

/** Reads the arguments of `should.cfg` or of an `!OPTIONS:` line. */
export function parseOptions(words: readonly Word[]): Options {
  const options: Options = { extra: [], modifiers: [], vars: [] };
  const rest = [...words];
  for (let word = rest.shift(); word; word = rest.shift()) {
    const { text, at } = word;
    const [, name = '', inline] = /^([^=\s]*)(?:(?:=|\s+)(.*))?$/s.exec(text) ?? [];
    const value = (): string => {
      const given = inline ?? rest.shift()?.text;
      if (given === undefined) throw new SourceError(`${name} needs a value`, at);
      return given;
    };
    const flag = Object.hasOwn(SWITCHES, name) ? SWITCHES[name] : undefined;
    if (flag) Object.assign(options, { [flag]: true });
    else if (name === '--cd') options.cd = value();
    else if (name === '--launcher') options.launcher = value();
    else if (name === '--extra') options.extra.push(value());
    else if (name === '--mod') options.modifiers.push(value());
    else if (name === '--var') options.vars.push(variableOf(value(), at));
    else if (name === '--timeout') options.timeout = secondsOf(value(), at);
    else if (!ABOUT_OUTPUT.test(name)) throw new SourceError(`the should option ${quote(text)} is not supported`, at);
  }
  return options;
}

function variableOf(assignment: string, at: Span): [string, string] {
  const [name, value, excess] = assignment.split('=');
  if (!name || value === undefined || excess !== undefined)
    throw new SourceError('--var takes NAME=value, with no further "="', at);
  return [name, value];
}

function secondsOf(text: string, at: Span): number {
  if (!(Number(text) > 0)) throw new SourceError('--timeout takes a number of seconds', at);
  return Number(text) * 1000;
}

/** The command line's options on top of those in `should.cfg`, which has one argument a line. */
export function effectiveOptions({ cwd, launcher, vars = [], should = {} }: ReadOptions): Options {
  const saved = parseOptions(wordsOfCfg(cwd));
  return {
    ...saved,
    ...Object.fromEntries(
      Object.entries({ ...should, launcher }).filter(([, value]) => value !== undefined && value !== false),
    ),
    extra: [...saved.extra, ...(should.extra ?? [])],
    modifiers: [...saved.modifiers, ...(should.modifiers ?? [])],
    vars: [...saved.vars, ...vars],
  };
}

function wordsOfCfg(folder: string): Word[] {
  let text: string;
  try {
    text = decode(readFileSync(join(folder, 'should.cfg'))).text;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
  const source = { name: 'should.cfg', text };
  return [...text.matchAll(/\S.*/g)].map(({ 0: line, index }) => ({
    text: line.trim(),
    at: { source, start: index, end: index + line.length },
  }));
}
