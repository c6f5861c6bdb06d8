import { createRequire } from 'node:module';
import { quote } from './describe.js';
import type { Verdict } from './match.js';

interface XmlNode {
  textContent: string | null;
  documentElement?: XmlNode;
}
interface XPathLibrary {
  parse(expression: string): unknown;
  select(expression: string, node: XmlNode): XmlNode[] | string | number | boolean;
}

// Both libraries are large and few scenarios use them.
const loadXPath = (): XPathLibrary => createRequire(import.meta.url)('xpath');
const loadDom = (): typeof import('@xmldom/xmldom') => createRequire(import.meta.url)('@xmldom/xmldom');

export function isXPath(expression: string): boolean {
  try {
    loadXPath().parse(expression);
    return true;
  } catch {
    return false;
  }
}

/** Each XPath's first node, or its value, must have exactly the given text. */
export function judgeXml(values: Record<string, string>, text: string, fold = (value: string) => value): Verdict {
  const { DOMParser, onErrorStopParsing } = loadDom();
  let document: XmlNode;
  try {
    document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(text.trim(), 'text/xml') as XmlNode;
  } catch {
    return { holds: false, undecidable: true, instead: `it is not an XML document: ${quote(text.trim())}` };
  }
  for (const [path, expected] of Object.entries(values)) {
    let actual: string | undefined;
    try {
      actual = textAt(path, document);
    } catch (error) {
      return { holds: false, undecidable: true, instead: `${path} cannot be evaluated: ${(error as Error).message}` };
    }
    if (actual === undefined) return { holds: false, instead: `there is no ${path}` };
    if (fold(actual) !== fold(expected)) return { holds: false, instead: `${path} is ${quote(actual)}` };
  }
  return { holds: true };
}

function textAt(path: string, document: XmlNode): string | undefined {
  const selected = loadXPath().select(path, document);
  if (!Array.isArray(selected)) return String(selected);
  const [node] = selected;
  return node && ((node.documentElement ?? node).textContent ?? '');
}
