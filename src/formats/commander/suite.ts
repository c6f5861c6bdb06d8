import type { Place } from '../../scenario/model.js';
import type { Problem, Source } from '../../scenario/source.js';
import type { Entry, Tree } from '../../scenario/tree.js';
import { writtenSecretsIn } from '../../scenario/written-secrets.js';
import { parseYaml } from '../yaml.js';
import { Fields } from './fields.js';
import { reindent } from './lax-indentation.js';

export interface Written {
  text: string;
  at: Tree;
}

/** Empty, zero and false all mean "not set". */
export interface Config {
  env: Record<string, string>;
  inheritEnv?: boolean | undefined;
  dir?: string | undefined;
  timeout?: Written | undefined;
  interval?: Written | undefined;
  retries?: { count: number; at: Tree } | undefined;
  nodes?: Written[] | undefined;
}

export interface Suite {
  tests: Entry[];
  config: Config;
  /** Undefined is this machine. */
  nodes: Map<string, Place | undefined>;
}

/** Parses a suite, and checks the parts that can serve as shared configuration. */
export function parseCommander(source: Source, problems: Problem[]): Tree | undefined {
  const [root, second] = parseAsGoDoes(source, problems);
  source.secrets = root ? writtenSecretsIn(root) : [];
  if (second)
    problems.push({
      message: 'commander reads only the first document of a file, so this one would be left out',
      at: second,
    });
  if (problems.length === 0) suiteOf(root, new Fields(problems));
  return root;
}

function parseAsGoDoes(source: Source, problems: Problem[]): Tree[] {
  const strictProblems: Problem[] = [];
  const trees = parseYaml(source, strictProblems, '1.1');
  if (strictProblems.length === 0) return trees;
  const { text, originalOffset } = reindent(source.text);
  const laxProblems: Problem[] = [];
  const laxTrees = parseYaml({ ...source, text }, laxProblems, '1.1');
  if (laxProblems.length > 0) {
    problems.push(...strictProblems);
    return trees;
  }
  const moveBack = (tree: Tree): void => {
    if (tree.source === source) return;
    Object.assign(tree, { source, start: originalOffset(tree.start), end: originalOffset(tree.end) });
    if (tree.kind === 'list') tree.items.forEach(moveBack);
    if (tree.kind === 'mapping') tree.entries.flatMap(({ keyAt, value }) => [keyAt, value]).forEach(moveBack);
  };
  laxTrees.forEach(moveBack);
  return laxTrees;
}

export function suiteOf(root: Tree | undefined, fields: Fields): Suite {
  const { tests, config, nodes } = fields.object(root, 'a commander suite', ['tests', 'config', 'nodes']);
  return {
    tests: fields.entries(tests, '"tests"'),
    config: configOf(config, fields),
    nodes: new Map(fields.entries(nodes, '"nodes"').map(({ key, value }) => [key, placeOf(value, fields)])),
  };
}

export function configOf(tree: Tree | undefined, fields: Fields): Config {
  const given = fields.object(tree, '"config"', [
    'env',
    'inherit-env',
    'dir',
    'timeout',
    'retries',
    'interval',
    'nodes',
  ]);
  const written = (at: Tree | undefined, subject: string): Written | undefined => {
    const text = fields.text(at, subject);
    return at && text ? { text, at } : undefined;
  };
  const count = fields.integer(given.retries, '"retries"');
  const nodes = fields.list(given.nodes, '"nodes"').flatMap((node) => written(node, 'a node') ?? []);
  return {
    env: Object.fromEntries(
      fields.entries(given.env, '"env"').map(({ key, value }) => [key, expand(fields.text(value, `"${key}"`) ?? '')]),
    ),
    inheritEnv: fields.flag(given['inherit-env'], '"inherit-env"') || undefined,
    dir: fields.text(given.dir, '"dir"') || undefined,
    timeout: written(given.timeout, '"timeout"'),
    interval: written(given.interval, '"interval"'),
    retries: count && given.retries ? { count, at: given.retries } : undefined,
    nodes: nodes.length > 0 ? nodes : undefined,
  };
}

/** Later ones win, field by field. */
export function mergeConfigs(...configs: Config[]): Config {
  const fields = configs.flatMap((config) => Object.entries(config).filter(([, value]) => value !== undefined));
  return { ...Object.fromEntries(fields), env: Object.fromEntries(configs.flatMap(({ env }) => Object.entries(env))) };
}

function placeOf(tree: Tree, fields: Fields): Place | undefined {
  const given = fields.object(tree, 'a node', [
    'name',
    'type',
    'addr',
    'user',
    'pass',
    'identity-file',
    'image',
    'privileged',
    'docker-exec-user',
  ]);
  const text = (key: keyof typeof given): string | undefined =>
    expand(fields.text(given[key], `"${key}"`) ?? '') || undefined;
  const options = fields.flag(given.privileged, '"privileged"') ? ['--privileged'] : [];
  const type = text('type') ?? 'local';
  if (type === 'ssh')
    return {
      kind: 'ssh',
      host: text('addr') ?? '',
      user: text('user'),
      password: text('pass'),
      identityFile: text('identity-file'),
      options: [],
    };
  if (type === 'docker') return { kind: 'image', name: text('image') ?? '', user: text('docker-exec-user'), options };
  if (type !== 'local')
    fields.problems.push({ message: 'the "type" of a node must be local, ssh or docker', at: given.type ?? tree });
  return undefined;
}

/** Go's os.ExpandEnv: unset names, and the shell's special ones such as `$$`, become empty. */
function expand(text: string): string {
  return text.replace(/\$(?:\{([^}]*)\}|([*#$@!?\d-]|\w+))/g, (_, braced, bare) => {
    const value: unknown = process.env[braced ?? bare];
    return typeof value === 'string' ? value : '';
  });
}
