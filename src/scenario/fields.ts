import * as z from 'zod/mini';
import { $constructor } from 'zod/v4/core';

type Fields<Shape extends z.core.$ZodShape> = z.ZodMiniObject<Shape, z.core.$strict>;

/** zod tries every key that an object may have. A step uses few of its keys, and a file can have thousands of steps. */
const SparseObject = $constructor<z.ZodMiniObject>('SparseObject', (schema, definition) => {
  void z.ZodMiniObject.init(schema, definition);
  const tryEveryKey = schema._zod.parse;
  schema._zod.parse = (payload, context) => {
    const valid = validKeysOf(payload.value, definition.shape, context);
    // What is wrong is left to zod to say.
    if (!valid) return tryEveryKey(payload, context);
    payload.value = valid;
    return payload;
  };
});

const NOTHING = z.never();

/** Like `z.strictObject`, for an object whose keys are all optional. */
export function fields<Shape extends Record<string, z.ZodMiniOptional>>(shape: Shape): Fields<Shape> {
  return new SparseObject({ type: 'object', shape, catchall: NOTHING }) as Fields<Shape>;
}

/** Undefined unless it is an object, and each of its keys is known and right. */
function validKeysOf(
  written: unknown,
  shape: z.core.$ZodShape,
  context: z.core.ParseContextInternal,
): Record<string, unknown> | undefined {
  if (typeof written !== 'object' || written === null || Array.isArray(written)) return undefined;
  const valid: Record<string, unknown> = {};
  for (const key in written) {
    const field = Object.hasOwn(shape, key) ? shape[key] : undefined;
    const result = field?._zod.run({ value: (written as Record<string, unknown>)[key], issues: [] }, context);
    if (!result || result instanceof Promise || result.issues.length > 0) return undefined;
    valid[key] = result.value;
  }
  return valid;
}
