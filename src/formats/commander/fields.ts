import { closestName } from '../../match/closest.js';
import { quote } from '../../match/describe.js';
import type { Problem } from '../../scenario/source.js';
import { boundMeantBy, keysHint, withoutRepeats } from '../../scenario/spelling.js';
import type { Entry, Scalar, Tree } from '../../scenario/tree.js';

/** Reads values as strictly as commander does. A wrong one adds a problem and reads as absent; null is absent. */
export class Fields {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    this.problems = problems;
  }

  entries(tree: Tree | undefined, subject: string): Entry[] {
    if (tree?.kind === 'mapping') return withoutRepeats(tree.entries, this.problems);
    this.#reject(tree, `${subject} must be a map`);
    return [];
  }

  object<Key extends string>(
    tree: Tree | undefined,
    subject: string,
    keys: readonly Key[],
  ): Partial<Record<Key, Tree>> {
    const known = this.entries(tree, subject).filter(({ key, keyAt }) => {
      if (keys.includes(key as Key)) return true;
      this.problems.push({
        message: `unknown key ${quote(key)} in ${subject}; ${adviceOn(key, keys)}`,
        at: keyAt,
      });
      return false;
    });
    return Object.fromEntries(
      known.filter(({ value }) => !isNull(value)).map(({ key, value }) => [key, value]),
    ) as Partial<Record<Key, Tree>>;
  }

  list(tree: Tree | undefined, subject: string): Tree[] {
    if (tree?.kind === 'list') return tree.items;
    this.#reject(tree, `${subject} must be a list`);
    return [];
  }

  /** Any scalar, as it is spelled. */
  text(tree: Tree | undefined, subject: string): string | undefined {
    if (tree?.kind !== 'scalar' || tree.value === null) return this.#reject(tree, `${subject} must be a text`);
    return tree.spelling ?? String(tree.value);
  }

  /** Only what YAML takes for a string. */
  string(tree: Tree, subject: string): string | undefined {
    if (tree.kind === 'scalar' && isString(tree)) return this.text(tree, subject);
    this.problems.push({
      message: `${subject} must be a text${tree.kind === 'scalar' ? '; put it in quotes' : ''}`,
      at: tree,
    });
    return undefined;
  }

  integer(tree: Tree | undefined, subject: string): number | undefined {
    if (tree?.kind === 'scalar' && !isString(tree) && Number.isInteger(tree.value)) return tree.value as number;
    return this.#reject(tree, `${subject} must be a whole number, with no quotes`);
  }

  flag(tree: Tree | undefined, subject: string): boolean | undefined {
    return tree?.kind === 'scalar' && typeof tree.value === 'boolean'
      ? tree.value
      : this.#reject(tree, `${subject} must be true or false`);
  }

  #reject(tree: Tree | undefined, message: string): undefined {
    if (tree && !isNull(tree)) this.problems.push({ message, at: tree });
    return undefined;
  }
}

function adviceOn(key: string, keys: readonly string[]): string {
  const bound = keys.includes('line-count') && boundMeantBy(key);
  if (bound) return `commander has no such bound, but a shellandtest scenario can have ${bound}`;
  const suggestion = closestName(key, keys);
  return suggestion ? `did you mean "${suggestion}"?` : keysHint(keys, 'commander has no such key here');
}

function isNull(tree: Tree): boolean {
  return tree.kind === 'scalar' && tree.value === null;
}

/** Go's YAML leaves dates and `12:30` as text, and sees no number in `.` or `e1`. */
function isString({ value, spelling = '' }: Scalar): boolean {
  return (
    typeof value === 'string' ||
    value instanceof Date ||
    spelling.includes(':') ||
    (Number.isNaN(value) && !/nan/i.test(spelling))
  );
}
