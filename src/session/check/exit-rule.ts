import { constants } from 'node:os';
import type { Exit } from '../../process/program.js';
import type { ExitRule } from '../../scenario/model.js';

const SHELL_COMPLAINT =
  /^(?:\S*sh: .*(?:not found|No such file or directory|Permission denied|cannot execute.*|Exec format error))$/m;
const CMD_COMPLAINT =
  /^.*(?:is not recognized as an internal or external command|Can't recognize .* as an internal or external command).*$/m;
const PTY_COMPLAINT = /^(?:execvp\(3\)|chdir\(2\)) failed\.?: (.*)/;

export function isAccepted(exit: Exit, { accepted }: ExitRule, throughShell: boolean): boolean {
  return accepted.some((wanted) => {
    if (wanted === 'any') return true;
    if (wanted === 'nonzero') return exit.code !== 0;
    if (wanted === 'any signal') return exit.signal !== null;
    if (wanted === 'positive') return (exit.code ?? 0) > 0;
    // Whether a shell stands between us and the program is incidental, so either way of reporting a signal will do.
    if (typeof wanted === 'string')
      return exit.signal === wanted || (throughShell && exit.code === shellCodeOfSignal(wanted));
    return exit.code === wanted || (throughShell && exit.signal !== null && shellCodeOfSignal(exit.signal) === wanted);
  });
}

/** A shell reports a child's death by a signal as 128 plus the signal's number. Undefined if this system lacks it. */
export function shellCodeOfSignal(name: string): number | undefined {
  const number = constants.signals[name as NodeJS.Signals];
  return number && 128 + number;
}

/** Whether death by an alarm is among the ends that are asked for, and not merely put up with. */
export function expectsAlarm({ accepted }: ExitRule): boolean {
  return isAccepted({ code: null, signal: 'SIGALRM' }, { accepted: accepted.filter((end) => end !== 'any') }, true);
}

export function describeAccepted({ accepted }: ExitRule): string {
  const names: Record<string, string> = { nonzero: 'any but 0', positive: 'a code above 0' };
  return accepted.map((wanted) => names[wanted] ?? wanted).join(' or ');
}

/** The complaint, if the exit came from the failure to start the program and not from the program. */
export function startComplaint({ code }: Exit, output: string, throughShell: boolean): string | undefined {
  const reason = code === 1 ? PTY_COMPLAINT.exec(output)?.[1] : undefined;
  if (reason) return /No such file/.test(reason) ? 'its interpreter was not found' : reason;
  if (!throughShell) return undefined;
  if (code === 126 || code === 127)
    return SHELL_COMPLAINT.exec(output)?.[0].replace(/^\S*sh: (?:exec: )?(?:(?:line )?\d+: )?(?:exec: )?/, '');
  return code === 1 || code === 9009 ? CMD_COMPLAINT.exec(output)?.[0].replace(/,$/, '') : undefined;
}
