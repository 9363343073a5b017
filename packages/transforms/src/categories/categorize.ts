import {
  FeatureloomError,
  call,
  cast,
  column,
  findField,
  literal,
  optionFault,
  parsePattern,
  quote,
  resolveExpression,
  typedDeriveNode,
  typedLiteral,
  within,
} from '@featureloom/core/internal';
import type { ExpressionNode, PlanNode, Step } from '@featureloom/core/internal';
import { z } from 'zod';
import { checkList, checkNames, checkOptions, checkText } from '../options.js';
import { makeState, readState, type FittedState } from '../state.js';
import { readRules, type CategoryLevel, type CategoryRule } from './read-rules.js';

export type CategorizeOptions =
  /** An XML file's content, as text or as bytes in any encoding that it marks. */
  | { readonly xml: string | Uint8Array; readonly features?: undefined }
  | { readonly features: readonly CategoryRule[]; readonly xml?: undefined };

/** The rules that the options give, checked. */
export function rulesOf(options: CategorizeOptions): readonly CategoryRule[] {
  checkOptions('options for categorize', options, ['xml', 'features']);
  const { xml, features } = options;
  if ((xml === undefined) === (features === undefined)) {
    throw new FeatureloomError('INVALID_OPTION', 'The rules must be given in one way', {
      fix: 'Give either "xml" or "features".',
    });
  }
  if (xml !== undefined) return within({ path: ['xml'] }, () => readRules(xml, checkRule));
  return checkList('features', features).map((rule, index) =>
    within({ path: ['features', index] }, () => checkRule(rule)),
  );
}

function checkRule(rule: CategoryRule): CategoryRule {
  checkOptions('a rule', rule, ['name', 'default', 'levels']);
  const place = `the rules for ${quote(checkText('name', rule.name))}`;
  return within({ place }, () => {
    if (rule.default !== undefined) checkText('default', rule.default);
    if (checkList('levels', rule.levels).length === 0) {
      throw optionFault('levels', rule.levels, 'Give one level or more.');
    }
    rule.levels.forEach((level, index) =>
      within({ path: ['levels', index] }, () => checkLevel(level, place)),
    );
    return rule;
  });
}

function checkLevel(level: CategoryLevel, rulePlace: string): void {
  checkOptions('a level', level, ['name', 'match']);
  within({ place: `level ${quote(checkText('name', level.name))} of ${rulePlace}` }, () => {
    const patterns = checkNames('match', level.match);
    if (patterns.length === 0 || patterns.includes('')) {
      throw optionFault('match', level.match, 'Give one pattern or more, none of them empty.');
    }
    within({ path: ['match'] }, () => patterns.forEach(parsePattern));
  });
}

export function categorizeNode(input: PlanNode, rules: readonly CategoryRule[]): PlanNode {
  const columns = rules.map((rule) =>
    within({ place: `the rules for ${quote(rule.name)}` }, () => ({
      name: findField(input.schema, rule.name).name,
      value: resolveExpression(levelOf(rule), input.schema),
    })),
  );
  return typedDeriveNode(input, columns);
}

function levelOf(rule: CategoryRule): ExpressionNode {
  const text = cast(column(rule.name), 'string');
  const branches = rule.levels.flatMap(({ name, match }) =>
    checkNames('match', match).flatMap((pattern) => [
      call('regexp_like', text, literal(`(?i)${pattern}`)),
      literal(name),
    ]),
  );
  return {
    kind: 'call',
    name: 'case',
    args: [...branches, typedLiteral('string', rule.default ?? null)],
  };
}

/** The rules are its state, so that scoring needs no XML file and cannot meet a changed one. */
export function categorizeStep(readRulesNow: () => readonly CategoryRule[]): Step {
  return {
    // eslint-disable-next-line require-yield -- the rules come from a file, not from a query
    *learn() {
      return rulesToState(readRulesNow());
    },
    apply: (input, state) => categorizeNode(input, rulesFromState(state)),
  };
}

export function rulesToState(rules: readonly CategoryRule[]): FittedState {
  return makeState('categorize', { rules });
}

function rulesFromState(state: unknown): readonly CategoryRule[] {
  const level = z.object({ name: z.string(), match: z.union([z.string(), z.array(z.string())]) });
  const rule = z.object({
    name: z.string(),
    default: z.string().optional(),
    levels: z.array(level),
  });
  return readState('categorize', z.object({ rules: z.array(rule) }), state).rules;
}
