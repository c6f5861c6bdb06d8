import fc from 'fast-check';

export const SEEDED = { seed: 20_261_220, numRuns: 300 };
export const cuts = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 10 });

/** The text in chunks of these lengths, over and over. */
export function cut(text, lengths) {
  const characters = [...text];
  const chunks = [];
  for (let at = 0; at < characters.length; ) {
    const end = at + lengths[chunks.length % lengths.length];
    chunks.push(characters.slice(at, end).join(''));
    at = end;
  }
  return chunks;
}
