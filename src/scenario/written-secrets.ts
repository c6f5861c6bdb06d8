import { parseKey } from './keys.js';
import { secretNameOf } from './secret-names.js';
import { foldKey } from './spelling.js';
import { itemsOf, type Tree } from './tree.js';

const TYPED = new Set(['command', 'send', 'paste']);

/** The secret values in a document as it was written. It need not be valid: its errors are shown with excerpts too. */
export function writtenSecretsIn(document: Tree): string[] {
  const secrets: string[] = [];
  const secretNames = new Set<string>();
  const namedValues: [string, Tree][] = [];
  const add = (tree: Tree): void => {
    if (tree.kind !== 'scalar' || tree.value === null) return;
    const value = tree.spelling ?? String(tree.value);
    for (const [reference] of value.matchAll(/\{\{\s*[^\s{}]+\s*\}\}/g)) secretNames.add(secretNameOf(reference));
    if (!/^(\{\{[^{}]*\}\}|\$\{?\w+\}?)\s*$/.test(value))
      secrets.push(value, tree.source.text.slice(tree.start, tree.end).replace(/^["']|["']$/g, ''));
  };
  const visit = (tree: Tree): void => {
    if (tree.kind === 'list') tree.items.forEach(visit);
    if (tree.kind !== 'mapping') return;
    const isSecret = tree.entries.some(
      ({ key, value }) => /^secret$/i.test(key) && value.kind === 'scalar' && value.value !== false,
    );
    const isLogin = tree.entries.some(({ key }) => /^(ssh|host|addr)$/i.test(key));
    for (const { key, value } of tree.entries) {
      if (value.kind === 'scalar') {
        if ((isSecret && TYPED.has(foldKey(key))) || (isLogin && /^pass(word)?$/i.test(key))) add(value);
      } else visit(value);
      if (isSecret && foldKey(key) === 'keys') secrets.push(...secretKeysIn(value));
      if (/^secrets$/i.test(key))
        for (const item of itemsOf(value))
          if (item.kind === 'scalar') secretNames.add(secretNameOf(String(item.value)));
      for (const values of /^(env|vars|cases)$/i.test(key) ? itemsOf(value) : [])
        if (values.kind === 'mapping') for (const entry of values.entries) namedValues.push([entry.key, entry.value]);
    }
  };
  visit(document);
  for (const [name, value] of namedValues) if (secretNames.has(name)) add(value);
  return secrets;
}

/** The stretch of a list that spells a secret key by key, and any item that is a text by mistake. */
function secretKeysIn(keys: Tree): string[] {
  const names = itemsOf(keys).flatMap((at) =>
    at.kind === 'scalar' ? { at, name: at.spelling ?? String(at.value) } : [],
  );
  const letters = names.filter(({ name }) => [...name].length === 1);
  const mistakes = names.map(({ name }) => name).filter((name) => typeof parseKey(name) === 'string');
  const spelled = keys.source.text.slice(letters[0]?.at.start ?? 0, letters.at(-1)?.at.end ?? 0);
  return [spelled, ...mistakes];
}
