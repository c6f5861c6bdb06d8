import { type Check, checksOf, type Input, type Scenario } from './model.js';
import type { Problem } from './source.js';

/** The mistakes that only show between two parts of a scenario. */
export function incoherenciesIn(scenario: Scenario): Problem[] {
  const { target, steps, answers } = scenario;
  const problems: Problem[] = [];
  const report = (message: string | undefined, at = target.at): void => {
    if (message) problems.push({ message, at });
  };
  for (const check of checksOf(scenario)) report(misfitOfCheck(check, target.terminal), check.at);
  for (const { input } of [...steps, ...answers]) report(input && misfitOfInput(input, target.terminal), input?.at);
  for (const { snapshot } of target.terminal ? [] : steps)
    report(snapshot && needsTerminal('a snapshot'), snapshot?.at);
  if (target.terminal && target.stdin !== undefined) {
    report('"stdin" needs "terminal": false; on a terminal, type with "should-echo" steps');
  }
  return problems;
}

export function misfitOfCheck(check: Check, terminal: boolean): string | undefined {
  if (!terminal) return check.in === 'screen' ? needsTerminal('the screen') : undefined;
  const apart = check.in === 'stdout' || check.in === 'stderr';
  return apart ? `a terminal mixes stdout and stderr; set "terminal": false to look in ${check.in}` : undefined;
}

export function misfitOfInput({ kind }: Input, terminal: boolean): string | undefined {
  return terminal || kind === 'command' || kind === 'send' || kind === 'signal'
    ? undefined
    : needsTerminal(`"${kind}"`);
}

function needsTerminal(subject: string): string {
  return `${subject} needs a terminal, but "terminal" is false`;
}
