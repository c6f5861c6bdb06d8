import { literalIn } from '../runner/shell-values.js';
import { Secrets } from '../session/secrets.js';
import { scenarioFrom } from './arguments.js';
import { CallSite } from './call-site.js';
import { Host } from './host.js';
import { LiveSession } from './live-session.js';
import type { Command, DefinedCommand, FinishOptions, Options, Outcome, Session } from './types.js';

/** Starts a program on a terminal, to hold a dialogue with it. */
export function launch(command: Command, options: Options = {}): Promise<Session> {
  return open(command, {}, options, new CallSite(launch), async (session) => session);
}

/** Runs a program to its end, on pipes unless `terminal` is set. */
export function run(command: Command, options: Options & FinishOptions = {}): Promise<Outcome> {
  return runWith(command, {}, options, new CallSite(run));
}

/** A base command with default options, for many tests. */
export function defineCommand(base: Command, defaults: Options = {}): DefinedCommand {
  const defined: DefinedCommand = {
    launch: (args = [], options = {}) =>
      open(joined(base, args), defaults, options, new CallSite(defined.launch), async (session) => session),
    run: (args = [], options = {}) => runWith(joined(base, args), defaults, options, new CallSite(defined.run)),
  };
  return defined;
}

async function runWith(
  command: Command,
  defaults: Options,
  given: Options & FinishOptions,
  site: CallSite,
): Promise<Outcome> {
  if (Array.isArray(given))
    throw new TypeError('a program and its arguments go in one list: run([program, ...args], options)');
  const { shouldHave, shouldLack, ...options } = given;
  return open(
    command,
    { terminal: false, ...defaults },
    options,
    site,
    (session) => session.finish({ shouldHave, shouldLack }),
    false,
  );
}

async function open<T>(
  command: Command,
  defaults: Options,
  options: Options,
  site: CallSite,
  use: (session: Session) => Promise<T>,
  typedTo = true,
): Promise<T> {
  const secrets = new Secrets();
  const answers = [...(options.answers ?? []), ...(defaults.answers ?? [])];
  const host = new Host(scenarioFrom(command, defaults, options), [defaults, options], secrets);
  try {
    const session = new LiveSession(host, await host.start(typedTo || answers.length > 0));
    for (const { on, ...input } of answers) session.answer(on, input);
    return await use(session);
  } catch (error) {
    await host.end().catch(() => {});
    await host.workspace.close();
    throw site.blame(error, secrets);
  }
}

function joined(base: Command, args: Command): Command {
  if (Array.isArray(base) && Array.isArray(args)) return [...base, ...args];
  const shell = process.platform === 'win32' ? 'cmd' : 'sh';
  return [base, args]
    .flatMap((part) => (typeof part === 'string' ? part : part.map((word) => literalIn('', word, shell))))
    .join(' ');
}
