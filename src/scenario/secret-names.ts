import type { Scenario } from './model.js';
import type { Problem } from './source.js';
import { itemsOf, type Tree } from './tree.js';

const REFERENCE = /^(?:\{\{\s*(?:env\.)?([^\s{}]+)\s*\}\}|\$\{(\w+)\}|\$(?:env:)?(\w+)|%(\w+)%)$/;
const USUAL_NAME = /^[A-Z_][A-Z\d_]*$/;

/** An item of `secrets` may be written as a reference: `{{env.PW}}`, `$PW`, `${PW}` and `%PW%` all name `PW`. */
export function secretNameOf(written: string): string {
  return REFERENCE.exec(written.trim())?.slice(1).find(Boolean) ?? written.trim();
}

/** A warning for each item of a `secrets` list that has no value to mask. `givenVars` are the names set by `--var`. */
export function unsetSecretsIn(list: Tree | undefined, scenario: Scenario, givenVars: readonly string[]): Problem[] {
  const { target, vars } = scenario;
  return itemsOf(list).flatMap((item) => {
    const name = item.kind === 'scalar' ? secretNameOf(String(item.value)) : '';
    const isSet = [process.env[name], target.env[name], vars[name]].some((value) => typeof value === 'string' && value);
    if (isSet || givenVars.includes(name)) return [];
    if (USUAL_NAME.test(name))
      return [{ message: `the secret ${name} is not set, so nothing is masked for it`, at: item }];
    // It may be the password itself, which this warning must not print.
    const secrets = [...(item.source.secrets ?? []), name, item.source.text.slice(item.start, item.end)];
    const message = 'no variable of this name is set, so nothing is masked for it; "secrets" takes names, not values';
    return [{ message, at: { ...item, source: { ...item.source, secrets } } }];
  });
}
