import { checkChoice, optionFault, quote, within } from '@featureloom/core/internal';
import { decodeXml } from './decode-xml.js';
import { parseXml, xmlFault, type XmlElement } from './parse-xml.js';

export interface CategoryLevel {
  readonly name: string;
  /** Patterns in Java's syntax. One of them must be found in the text, ignoring letter case. */
  readonly match: string | readonly string[];
}

export interface CategoryRule {
  /** The column, which is replaced. */
  readonly name: string;
  /** The level for null and for text that nothing matches. Left out, that is null. */
  readonly default?: string;
  /** The first level that matches wins. */
  readonly levels: readonly CategoryLevel[];
}

/** Reads each `<feature>`, at any depth, and has `check` pass it. */
export function readRules(
  xml: string | Uint8Array,
  check: (rule: CategoryRule) => CategoryRule,
): CategoryRule[] {
  const text = xml instanceof Uint8Array ? decodeXml(xml) : xml;
  if (typeof text !== 'string' || !text.includes('<')) {
    throw optionFault(
      'xml',
      text,
      "Give XML. From code, that is a file's content and not its path.",
    );
  }
  const features = parseXml(text).flatMap(featuresIn);
  if (features.length === 0)
    throw xmlFault('has no <feature>', undefined, 'Add one for each column.');
  const seen = new Set<string>();
  return features.map((feature) => {
    const rule = check(readFeature(feature));
    if (seen.has(rule.name)) {
      throw xmlFault(
        `has a second <feature> for ${quote(rule.name)}`,
        feature.line,
        'Merge the two.',
      );
    }
    seen.add(rule.name);
    return rule;
  });
}

function featuresIn(element: XmlElement): XmlElement[] {
  if (element.name === 'feature') return [element];
  // Rules inside a misspelt <feature> would be lost without a word.
  const stray = element.children.find(({ name }) => name === 'levels' || name === 'level');
  if (stray)
    throw xmlFault(
      `has <${stray.name}> in <${element.name}>`,
      stray.line,
      'Put it in a <feature>.',
    );
  return element.children.flatMap(featuresIn);
}

function readFeature(feature: XmlElement): CategoryRule {
  const name = nameOf(feature, ['name', 'default']);
  const levels = childrenOf(feature, ['levels', 'level']).flatMap((child) =>
    child.name === 'levels' ? childrenOf(child, ['level']) : [child],
  );
  const fallback = feature.attributes.get('default');
  return {
    name,
    ...(fallback !== undefined && { default: fallback }),
    levels: levels.map(readLevel),
  };
}

function readLevel(level: XmlElement): CategoryLevel {
  const name = nameOf(level, ['name']);
  return { name, match: childrenOf(level, ['match']).map(readPattern) };
}

/** Spaces count in a pattern, but not the line breaks and indents that lay it out. */
function readPattern({ text, children, line }: XmlElement): string {
  if (children.length > 0) {
    throw xmlFault(`has <${children[0].name}> in a pattern`, line, 'Write "<" as "&lt;".');
  }
  const lines = text.split('\n');
  const start = lines.length > 1 && lines[0].trim() === '' ? text.trimStart() : text;
  return lines.length > 1 && lines.at(-1)!.trim() === '' ? start.trimEnd() : start;
}

function nameOf({ name: tag, attributes, line }: XmlElement, known: readonly string[]): string {
  for (const attribute of attributes.keys()) {
    within({ place: `<${tag}> on line ${line}` }, () => checkChoice('attribute', attribute, known));
  }
  const name = attributes.get('name');
  if (name === undefined) throw xmlFault(`has a <${tag}> without a name`, line, 'Add name="…".');
  return name;
}

function childrenOf(parent: XmlElement, known: readonly string[]): readonly XmlElement[] {
  if (parent.text.trim() !== '') {
    const fault = `has the text ${quote(parent.text.trim())} directly in <${parent.name}>`;
    throw xmlFault(fault, parent.line, 'Put each pattern in a <match>.');
  }
  for (const { name, line } of parent.children) {
    within({ place: `<${parent.name}> on line ${line}` }, () =>
      checkChoice('element', name, known),
    );
  }
  return parent.children;
}
