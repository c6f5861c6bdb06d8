import { constants } from 'node:os';
import { defaultScenario, defaultTarget, type ExitRule, type Scenario, type Target } from '../scenario/model.js';
import { type Span, startOf } from '../scenario/source.js';
import type { Document } from './reader.js';

/** What the other tools' tests have in common: one command on pipes, in order with the rest of its file. */
export function oneShot(name: string, at: Span, document: Document, target: Partial<Target>): Scenario {
  const base: Target = { ...defaultTarget('', at), terminal: false, awaitWriters: true, timeout: Infinity, ...target };
  return { ...defaultScenario(name, document.dir, base), at, interpolate: false, sequence: document };
}

/** The other tools pass a file with no tests, where a scenario file with none is a mistake. */
export function noTests(document: Document): Scenario {
  return { ...oneShot(document.fileName, startOf(document.source), document, {}), skip: 'it has no tests' };
}

/** Python reports death by a signal as that signal's negative number. */
export function pythonExitRule(code: number, at: Span): ExitRule {
  return { accepted: [Object.entries(constants.signals).find(([, number]) => number === -code)?.[0] ?? code], at };
}
