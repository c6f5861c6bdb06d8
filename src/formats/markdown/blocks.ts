import { createRequire } from 'node:module';
import type { Source, Span } from '../../scenario/source.js';

export interface BlockLine {
  text: string;
  /** The whole line of the file, without its line end. */
  at: Span;
}

/** A fenced block that is marked as a test. */
export interface Block {
  /** The line that opens it. */
  at: Span;
  heading: string | undefined;
  /** What stands before each of its lines, within a list or a quote. */
  margin: string;
  lines: BlockLine[];
  isClosed: boolean;
}

const MARK = /(^|\s)shellandtest(\s|$)/i;

/** `start` is where the Markdown begins, behind any front matter. */
export function markedBlocksIn(source: Source, start: number): Block[] {
  const MarkdownIt: typeof import('markdown-it').default = createRequire(import.meta.url)('markdown-it');
  const text = source.text.slice(start);
  const spans = [...text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)].map(
    ({ 0: line, index }): Span => ({
      source,
      start: start + index,
      end: start + index + line.replace(/[\r\n]+$/, '').length,
    }),
  );
  // HTML is turned on so that a block inside `<!-- -->` is not taken for a test.
  const tokens = new MarkdownIt({ html: true }).parse(text.replaceAll('\u00a0', ' '), {});
  let heading: string | undefined;
  return tokens.flatMap(({ type, info, content, map, markup }, index): Block[] => {
    if (type === 'heading_open') heading = tokens[index + 1]?.children?.map((child) => child.content).join('');
    if (type !== 'fence' || !map || !MARK.test(info)) return [];
    const [first, end] = map;
    const at = spans[first] as Span;
    const opening = source.text.slice(at.start, at.end);
    const texts = content === '' ? [] : content.replace(/\n$/, '').split('\n');
    const lines = texts.map((line, row) => ({ text: line, at: spans[first + 1 + row] as Span }));
    const margin = opening.slice(0, opening.indexOf(markup)).replace(/[^>\t]/g, ' ');
    return [{ at, heading, margin, lines, isClosed: end > first + 1 + lines.length }];
  });
}
