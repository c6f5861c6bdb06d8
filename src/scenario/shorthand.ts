import type { Problem } from './source.js';
import { type Entry, entryOf, type Tree } from './tree.js';

/** Writes out the shorter spellings of a respelled scenario and of its `then`, so that the rest knows only one form. */
export function writtenOut(tree: Tree, problems: Problem[]): Tree {
  if (tree.kind === 'list') return { ...tree, items: tree.items.map((item) => writtenOut(item, problems)) };
  if (tree.kind !== 'mapping') return tree;
  const entries = tree.entries.flatMap((entry): Entry | [] => {
    const { key, keyAt, value } = entry;
    if (key === 'then') return { ...entry, value: writtenOut(value, problems) };
    if (key === 'target' && (value.kind === 'list' || (value.kind === 'scalar' && typeof value.value === 'string')))
      return { ...entry, value: { ...value, kind: 'mapping', entries: [{ key: 'execute', keyAt, value }] } };
    if (key !== 'steps') return entry;
    if (!entryOf(tree, 'should-echo')) return { ...entry, key: 'should-echo' };
    problems.push({ message: '"steps" is another name for "should-echo"; keep one', at: keyAt });
    return [];
  });
  return { ...tree, entries };
}
