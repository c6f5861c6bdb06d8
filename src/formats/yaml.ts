import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  Parser,
  type YAMLMap,
} from 'yaml';
import { type Problem, type Source, SourceError, type Span } from '../scenario/source.js';
import { type Entry, MOST_DEPTH, type Scalar, TOO_DEEP, type Tree } from '../scenario/tree.js';

const MOST_VALUES = 1_000_000;

/** Each document of a YAML file, with aliases and `<<` merges expanded. Repeated keys are left for the caller. */
export function parseYaml(source: Source, problems: Problem[], version: '1.1' | '1.2' = '1.2'): Tree[] {
  const documents = [
    ...new Composer({ version, strict: version === '1.2', uniqueKeys: false, merge: false }).compose(tokensOf(source)),
  ];
  // After its first error in a document the parser only stumbles on.
  for (const { message, pos } of documents.flatMap((document) => document.errors.slice(0, 1))) {
    problems.push({
      message: message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()),
      at: { source, start: pos[0], end: pos[1] },
    });
  }
  return documents
    .filter(({ contents }) => contents && !(isScalar(contents) && contents.source === ''))
    .map((document) => new Expansion(source).treeOf(document.contents, 0));
}

/** Refuses deep nesting while reading, before the recursive stages can be slow or overflow. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source.text.replace(/\r(?!\n)/g, '\n'))) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MOST_DEPTH + 2)
      throw new SourceError(TOO_DEEP, { source, start: parser.offset, end: parser.offset });
  }
  yield* parser.end();
}

class Expansion {
  readonly #source: Source;
  readonly #anchors = new Map<string, Node>();
  readonly #targets = new Map<Node, Node | undefined>();
  #values = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  treeOf(node: Document['contents'], depth: number, fallback?: Span): Tree {
    const span = node?.range ? { source: this.#source, start: node.range[0], end: node.range[1] } : (fallback as Span);
    if (depth > MOST_DEPTH) throw new SourceError(TOO_DEEP, span);
    if (++this.#values > MOST_VALUES)
      throw new SourceError(`aliases expand this file past the limit of ${MOST_VALUES} values`, span);
    if (isAlias(node)) {
      if (!this.#targets.has(node)) this.#targets.set(node, this.#anchors.get(node.source));
      const target = this.#targets.get(node);
      if (!target)
        throw new SourceError(
          `there is no anchor &${node.source} before this; a text that begins with * needs quotes`,
          span,
        );
      return this.treeOf(target, depth + 1);
    }
    if (node?.anchor && !this.#targets.has(node)) {
      this.#anchors.set(node.anchor, node);
      this.#targets.set(node, node);
    }
    if (isMap(node)) return { kind: 'mapping', ...span, entries: this.#entriesOf(node, depth + 1, span) };
    if (isSeq(node))
      return { kind: 'list', ...span, items: node.items.map((item) => this.treeOf(item as Node, depth + 1, span)) };
    if (!isScalar(node)) return { kind: 'scalar', ...span, value: null };
    // A tag swallows its word: `! false` and `!x y` would lose part of a command.
    if (node.tag && !node.tag.startsWith('tag:yaml.org'))
      throw new SourceError('a text that begins with ! needs quotes', span);
    return { kind: 'scalar', ...span, value: node.value, spelling: node.type === 'PLAIN' ? node.source : undefined };
  }

  #entriesOf(map: YAMLMap, depth: number, span: Span): Entry[] {
    const own: Entry[] = [];
    const merged: Entry[] = [];
    for (const pair of map.items) {
      const keyAt = this.treeOf(pair.key as Node, depth, span);
      if (keyAt.kind !== 'scalar')
        throw new SourceError('a key must be a text; a value that begins with {{ needs quotes', keyAt);
      const value = this.treeOf(pair.value as Node, depth, {
        source: keyAt.source,
        start: keyAt.start,
        end: keyAt.end,
      });
      if (keyAt.spelling === '<<') merged.push(...mergedEntries(value));
      else own.push({ key: keyOf(keyAt), keyAt, value });
    }
    const taken = new Set(own.map(({ key }) => key));
    return [...merged.filter(({ key }) => !taken.has(key) && taken.add(key)), ...own];
  }
}

function keyOf(scalar: Scalar): string {
  return scalar.spelling ?? String(scalar.value);
}

function mergedEntries(value: Tree): Entry[] {
  if (value.kind === 'scalar') throw new SourceError('<< can only merge objects', value);
  return value.kind === 'list' ? value.items.flatMap(mergedEntries) : value.entries;
}
