import * as z from 'zod/mini';
import { match } from './match-schema.js';
import { place, scenario, target } from './schema.js';
import { descriptions } from './schema-parts.js';
import { answer, step } from './step-schema.js';

type Json = Record<string, unknown>;

/** The JSON Schema of a scenario file, for editors. */
export function jsonSchema(): Json {
  const metadata = z.registry<Json>();
  for (const [schema, description] of descriptions) metadata.add(schema, { description });
  for (const [id, schema] of Object.entries({ scenario, target, step, answer, match, place }))
    metadata.add(schema, { id });
  const generated: Json = z.toJSONSchema(z.union([scenario, z.array(scenario)]), {
    metadata,
    target: 'draft-7',
    io: 'input',
  });
  allowOtherSpellings(generated, '#');
  return { title: 'shellandtest scenario', ...generated };
}

/** `should echo` and `Should_Echo` mean `should-echo`, and must not be underlined in an editor. */
function allowOtherSpellings(node: unknown, pointer: string): void {
  if (typeof node !== 'object' || node === null) return;
  const schema = node as Json;
  for (const [key, child] of Object.entries(schema)) allowOtherSpellings(child, `${pointer}/${key}`);
  if (schema.type !== 'object' || !schema.properties) return;
  const keys = Object.keys(schema.properties).filter((key) => key !== '$schema');
  const patternOf = (key: string): string =>
    [...key.replaceAll('-', '')].map((letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`).join('[-_ ]?');
  schema.patternProperties = Object.fromEntries(
    keys.map((key) => [`^${patternOf(key)}$`, { $ref: `${pointer}/properties/${key}` }]),
  );
  // Required in a scenario, though a file of shared defaults may leave them out.
  const needed = keys.find((key) => key === 'target' || key === 'execute');
  if (needed) schema.not = { propertyNames: { not: { pattern: `^${patternOf(needed)}$` } } };
}
