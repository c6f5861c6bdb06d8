import { buildScenario, type Origin } from './build.js';
import { incoherenciesIn } from './coherence.js';
import type { Scenario } from './model.js';
import { scenario as schema } from './schema.js';
import type { Problem } from './source.js';
import { respell } from './spelling.js';
import { childOf, type Entry, entryOf, itemsOf, type Tree } from './tree.js';
import { validate } from './validate.js';

/** The scenarios of a document: one, or a list. With any problem added, none of them may run. */
export function readScenarios(
  document: Tree,
  origin: Origin,
  defaults: Tree | undefined,
  problems: Problem[],
): Scenario[] {
  const trees = itemsOf(document);
  if (trees.length === 0) problems.push({ message: 'the list holds no scenario', at: document });
  return trees.flatMap((written, index) => {
    const own = respell(written, schema, problems);
    const tree = defaults ? withDefaults(own, defaults) : own;
    const value = validate(tree, schema, 'a scenario', problems);
    const target = childOf(tree, 'target');
    if (tree.kind === 'mapping' && !target) problems.push({ message: 'a scenario needs a "target"', at: tree });
    if (target?.kind === 'mapping' && !childOf(target, 'execute'))
      problems.push({ message: '"target" needs "execute"', at: target });
    if (!value) return [];
    const scenario = buildScenario(value, tree, {
      ...origin,
      name: trees.length > 1 ? `${origin.name} #${index + 1}` : origin.name,
    });
    problems.push(...incoherenciesIn(scenario));
    return [scenario];
  });
}

/** Shared defaults are a scenario with any part left out. */
export function readDefaults(document: Tree, problems: Problem[]): Tree {
  const tree = respell(document, schema, problems);
  validate(tree, schema, 'the configuration', problems);
  return tree;
}

const MERGED = new Set(['target', 'env', 'vars', 'files', 'size']);
const JOINED = new Set([
  'pre-tasks',
  'post-tasks',
  'should-have',
  'should-lack',
  'answers',
  'secrets',
  'requires',
  'tags',
]);

function withDefaults(own: Tree, defaults: Tree, userKeys = false): Tree {
  if (own.kind !== 'mapping' || defaults.kind !== 'mapping') return own;
  const combine = (entry: Entry): Entry => {
    const shared = childOf(defaults, entry.key);
    if (!shared || userKeys) return entry;
    if (MERGED.has(entry.key)) return { ...entry, value: withDefaults(entry.value, shared, entry.key !== 'target') };
    if (!JOINED.has(entry.key)) return entry;
    // Shared set-up comes first and shared clean-up last; a scenario's own answers get the first say.
    const parts = entry.key === 'post-tasks' || entry.key === 'answers' ? [entry.value, shared] : [shared, entry.value];
    return { ...entry, value: { ...entry.value, kind: 'list', items: parts.flatMap(itemsOf) } };
  };
  return {
    ...own,
    entries: [...own.entries.map(combine), ...defaults.entries.filter(({ key }) => !entryOf(own, key))],
  };
}
