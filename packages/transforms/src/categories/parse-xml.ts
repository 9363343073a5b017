import { FeatureloomError, quote, within } from '@featureloom/core/internal';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { Entities } from './entities.js';

export interface XmlElement {
  /** In lower case, without a namespace prefix. */
  readonly name: string;
  readonly line: number;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly XmlElement[];
  /** Its own text, without its children's. */
  readonly text: string;
}

/** A node as the parser gives it: one key for its name, and `:@` for its attributes. */
type ParsedNode = Readonly<Record<string | symbol, unknown>>;

const LARGEST_XML = 10_000_000;
const DOCTYPE = /<!DOCTYPE[^[>]*(?:\[.*?\]\s*>(?=\s*<(?![!]\s*[A-Z]))|>)/s;
/** Put around the document, so that a file of several bare `<feature>` elements is well formed. */
const WRAPPER = 'document';

export function xmlFault(fault: string, line: number | undefined, fix: string): FeatureloomError {
  const problem = `The XML ${fault}${line === undefined ? '' : ` on line ${line}`}`;
  return new FeatureloomError('INVALID_SPEC', problem, { fix });
}

/** The top-level elements of a document. */
export function parseXml(source: string): readonly XmlElement[] {
  if (source.length > LARGEST_XML) {
    const problem = `The limit of ${LARGEST_XML.toLocaleString('en-US')} characters of XML is exceeded`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, { fix: 'Split the rules over steps.' });
  }
  const lines = source
    .replace(/^\ufeff/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  const lineBreaksOf = (removed: string): string => removed.replace(/[^\n]/g, '');
  const body = lines.replace(/^\s*<\?xml\s[^>]*>/, lineBreaksOf).replace(DOCTYPE, lineBreaksOf);
  const text = `<${WRAPPER}>${body}</${WRAPPER}>`;
  checkWellFormed(text, lines);
  const entities = new Entities(DOCTYPE.exec(lines)?.[0] ?? '');
  return toElement(parseNodes(text)[0], entities, lineCounter(text)).children;
}

function checkWellFormed(text: string, source: string): void {
  const verdict = XMLValidator.validate(text);
  if (verdict === true) return;
  const { msg, line } = verdict.err;
  const before = text.split('\n').slice(0, line).join('\n');
  const feature = [...before.matchAll(/<feature\s[^<>]*?name\s*=\s*["']([^"'<>]*)/g)].at(-1)?.[1];
  const reason = msg.replace(`closing tag '${WRAPPER}'`, 'the end of the file');
  const shown = quote((source.split('\n')[line - 1] ?? '').trim());
  throw new FeatureloomError('INVALID_SPEC', `The XML is malformed on line ${line}, ${shown}`, {
    place: feature === undefined ? undefined : `the rules for ${quote(feature)}`,
    fix: `${reason} In a pattern, write "<" as "&lt;" and "&" as "&amp;".`,
  });
}

function parseNodes(text: string): ParsedNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    ignorePiTags: true,
    removeNSPrefix: true,
    attributeNamePrefix: '@',
    cdataPropName: '#cdata',
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
  });
  try {
    return parser.parse(text) as ParsedNode[];
  } catch (error) {
    throw xmlFault('is malformed', undefined, (error as Error).message);
  }
}

/** Gives the line of each position, asked for in rising order. */
function lineCounter(text: string): (position: number) => number {
  let [line, counted] = [1, 0];
  return (position) => {
    for (; counted < position; counted++) if (text[counted] === '\n') line++;
    return line;
  };
}

function toElement(
  node: ParsedNode,
  entities: Entities,
  lineAt: (position: number) => number,
): XmlElement {
  const tag = Object.keys(node).find((key) => key !== ':@')!;
  const start = node[XMLParser.getMetaDataSymbol() as symbol] as { startIndex: number };
  const line = lineAt(start.startIndex);
  const expand = (text: unknown): string =>
    within({ place: `<${tag}> on line ${line}` }, () => entities.expand(String(text)));
  const attributes = Object.entries(node[':@'] ?? {}).map(
    ([name, value]) => [name.slice(1).toLowerCase(), expand(value)] as const,
  );
  const children: XmlElement[] = [];
  let text = '';
  for (const child of node[tag] as ParsedNode[]) {
    if ('#text' in child) text += expand(child['#text']);
    else if ('#cdata' in child) text += (child['#cdata'] as { '#text': string }[])[0]['#text'];
    else children.push(toElement(child, entities, lineAt));
  }
  return { name: tag.toLowerCase(), line, attributes: new Map(attributes), children, text };
}
