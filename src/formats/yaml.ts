import { Composer, type CST, type Document, isScalar, isSeq, Lexer, type Node, Parser, type YAMLError } from 'yaml';
import { type Problem, type Source, SourceError } from '../scenario/source.js';
import { MOST_DEPTH, TOO_DEEP, type Tree } from '../scenario/tree.js';
import { type EarlyItems, Expansion } from './yaml-expansion.js';

const BATCH = 200;
// The parser still changes the last items of a list, when it finds that a comment belongs to an earlier one.
const OPEN_ITEMS = 3;

type Version = '1.1' | '1.2';
type ListToken = CST.BlockSequence | CST.FlowCollection;

/** Each document of a YAML file, with aliases and `<<` merges expanded. Repeated keys are left for the caller. */
export function parseYaml(source: Source, problems: Problem[], version: Version = '1.2', batch = BATCH): Tree[] {
  const longLists = new LongLists(source, version, batch);
  const documents = compose(tokensOf(source, longLists), version);
  // After its first error in a document the parser only stumbles on.
  for (const error of documents.flatMap((document) => document.errors.slice(0, 1)))
    problems.push(problemOf(error, source));
  return documents
    .filter(({ contents }) => contents && !(isScalar(contents) && contents.source === ''))
    .map((document) => new Expansion(source, longLists.earlyItems).treeOf(document.contents, 0));
}

function problemOf({ code, message, pos: [start, end] }: YAMLError, source: Source): Problem {
  const isNesting = code === 'BLOCK_AS_IMPLICIT_KEY' || code === 'BLOCK_IN_FLOW';
  // The parser says the same of a key that is indented too far, but then the colon is on a later line.
  const upToColon = isNesting ? /^[^\r\n]*?:(?=[\s,\]}]|$)/.exec(source.text.slice(start, start + 1000)) : null;
  if (upToColon)
    return {
      message: 'YAML takes this colon for the end of a key; put the whole text in quotes',
      at: { source, start, end: start + upToColon[0].length },
    };
  return { message: message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()), at: { source, start, end } };
}

function compose(tokens: Iterable<CST.Token>, version: Version): Document[] {
  return [...new Composer({ version, strict: version === '1.2', uniqueKeys: false, merge: false }).compose(tokens)];
}

/** Refuses deep nesting while reading, before the recursive stages can be slow or overflow. */
function* tokensOf(source: Source, longLists: LongLists): Generator<CST.Token> {
  const parser = new Parser();
  let hasDirective = false;
  for (const lexeme of new Lexer().lex(source.text.replace(/\r(?!\n)/g, '\n'))) {
    for (const token of parser.next(lexeme)) {
      hasDirective ||= token.type === 'directive';
      yield token;
    }
    if (parser.stack.length > MOST_DEPTH + 2)
      throw new SourceError(TOO_DEEP, { source, start: parser.offset, end: parser.offset });
    // A directive changes what values mean, and a batch would be read without it.
    const open = hasDirective ? undefined : parser.stack.at(-1);
    if (open?.type === 'block-seq' || (open?.type === 'flow-collection' && open.start.source === '['))
      longLists.relieve(open);
  }
  yield* parser.end();
}

/**
 * The parser keeps every token of a document until its end, which takes some 200 times the size of the text. So the finished
 * items of a long list are taken from it in batches, and turned into values at once.
 */
class LongLists {
  readonly earlyItems: EarlyItems = new Map();
  readonly #source: Source;
  readonly #version: Version;
  readonly #batch: number;
  readonly #faulty = new WeakSet<ListToken>();

  constructor(source: Source, version: Version, batch: number) {
    this.#source = source;
    this.#version = version;
    this.#batch = batch;
  }

  /** The first and the last item of a batch stay in the list, so that it keeps its place and so does any later error. */
  relieve(list: ListToken): void {
    if (list.items.length < this.#batch + 2 + OPEN_ITEMS || this.#faulty.has(list)) return;
    const nodes = this.#nodesOf({ ...list, items: list.items.slice(0, this.#batch + 2) } as ListToken);
    if (!nodes) {
      // The error is reported with the rest of the document.
      this.#faulty.add(list);
      return;
    }
    list.items.splice(1, this.#batch);
    const early = this.earlyItems.get(list.offset) ?? [];
    early.push(...new Expansion(this.#source, this.earlyItems).treesIfSelfContained(nodes.slice(1, -1)));
    this.earlyItems.set(list.offset, early);
  }

  #nodesOf(list: ListToken): Node[] | undefined {
    const { offset, indent } = list;
    const parser = new Parser();
    const closed: ListToken =
      list.type === 'block-seq' ? list : { ...list, end: [{ type: 'flow-seq-end', offset, indent, source: ']' }] };
    parser.stack.push({ type: 'document', offset, start: [] }, closed);
    const [{ contents, errors } = { errors: [] }] = compose(parser.end(), this.#version);
    const isWhole = errors.length === 0 && isSeq(contents) && contents.items.length === list.items.length;
    return isWhole ? (contents.items as Node[]) : undefined;
  }
}
