import { quote } from '../../match/describe.js';
import type { Place, Scenario } from '../../scenario/model.js';
import type { Problem } from '../../scenario/source.js';
import type { Entry } from '../../scenario/tree.js';
import { inPlainShell, withLauncher } from '../launcher.js';
import { noTests, oneShot } from '../one-shot.js';
import type { Reader } from '../reader.js';
import { checksOn } from './assertions.js';
import { Fields } from './fields.js';
import { compareBytes } from './gjson.js';
import { type Config, configOf, mergeConfigs, parseCommander, suiteOf } from './suite.js';

const MILLISECONDS_PER: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1e3,
  m: 6e4,
  h: 36e5,
};

export const readCommander: Reader = (document, { config: shared, cwd, launcher }, { problems, warnings }) => {
  const root = parseCommander(document.source, problems);
  if (problems.length > 0) return [];
  const fields = new Fields(problems);
  const suite = suiteOf(root, fields);
  const defaults = suiteOf(shared?.format === 'commander' ? shared.tree : undefined, fields);
  const nodes = new Map<string, Place | undefined>([['local', undefined], ...defaults.nodes, ...suite.nodes]);

  const scenariosOf = ({ key: title, keyAt, value }: Entry): Scenario[] => {
    const test = fields.object(value, `the test ${quote(title)}`, [
      'command',
      'exit-code',
      'stdout',
      'stderr',
      'config',
      'skip',
    ]);
    const config = mergeConfigs(defaults.config, suite.config, configOf(test.config, fields));
    const code = fields.integer(test['exit-code'], '"exit-code"') ?? 0;
    const attempts = config.retries?.count ?? 1;
    const retryInterval = parseDuration(config.interval?.text);
    if (config.interval && retryInterval === undefined && attempts > 1)
      problems.push(notADuration('"interval"', config.interval.at));
    const scenario: Scenario = {
      ...oneShot(title, keyAt, document, {
        execute: inPlainShell(withLauncher(fields.text(test.command, '"command"') || title, launcher)),
        exit: { accepted: [code === -1 ? 'any signal' : code], at: test['exit-code'] ?? test.command },
        cwd: config.dir,
        env: config.env,
        timeout: parseDuration(config.timeout?.text) || Infinity,
      }),
      shouldHave: (['stdout', 'stderr'] as const).flatMap((stream) =>
        checksOn(stream, test[stream], { fields, warnings, cwd }),
      ),
      skip: fields.flag(test.skip, '"skip"') ? 'skipped by the suite' : undefined,
      retries: attempts - 1,
      retryInterval: retryInterval ?? 0,
    };
    return (config.nodes ?? [{ text: 'local', at: keyAt }]).map(({ text: node, at }) => {
      if (!nodes.has(node)) problems.push({ message: `there is no node ${quote(node)}`, at });
      const place = nodes.get(node);
      // Elsewhere a command gets the environment of that login or image, never this machine's.
      const target = {
        ...scenario.target,
        places: [place],
        inheritEnv: place !== undefined || (config.inheritEnv ?? false),
      };
      const name = !place && node !== 'local' ? `${title} [${node}]` : title;
      return { ...scenario, name, target, defect: defectOf(config, place, at) };
    });
  };

  const scenarios = suite.tests.toSorted((a, b) => compareBytes(a.key, b.key)).flatMap(scenariosOf);
  return scenarios.length > 0 ? scenarios : [noTests(document)];
};

/** What makes commander fail one test without running it. */
function defectOf(
  { timeout, retries, inheritEnv }: Config,
  place: Place | undefined,
  nodeAt: Problem['at'],
): Problem | undefined {
  if (timeout && parseDuration(timeout.text) === undefined) return notADuration('"timeout"', timeout.at);
  if (retries && retries.count < 0) return { message: '"retries" cannot be negative', at: retries.at };
  return inheritEnv && place?.kind === 'ssh'
    ? { message: '"inherit-env" does not work on an ssh node', at: nodeAt }
    : undefined;
}

function notADuration(subject: string, at: Problem['at']): Problem {
  return { message: `${subject} must be a duration with a unit, such as 500ms or 1m30s`, at };
}

/** Go's durations, in milliseconds. */
function parseDuration(text = '0'): number | undefined {
  const unsigned = text.replace(/^\+/, '');
  const parts = [...unsigned.matchAll(/(\d+\.?\d*|\.\d+)(ns|[uµμm]s|[smh])/gy)];
  if (unsigned !== '0' && (parts.length === 0 || parts.map(([part]) => part).join('') !== unsigned)) return undefined;
  return parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (MILLISECONDS_PER[unit] ?? 0), 0);
}
