import { printExpression, type AnyNode } from '../expression/print.js';
import { descriptorOf, type AnyAggregate } from './choose-aggregate.js';
import { PARAMETERS, type ParameterName } from './parameters.js';

/** `Mean of price weighted by units`. */
export function aggregateWords(
  agg: AnyAggregate,
  of: AnyNode | undefined,
  valueOf: (parameter: ParameterName) => AnyNode | string | number | undefined,
): string {
  const { words, takes, parameters = [] } = descriptorOf(agg);
  const value = of && printExpression(of);
  const subject = takes === 'rows' && value ? `events that have ${value}` : (value ?? 'events');
  const details = parameters.map((name) => {
    const given = valueOf(name);
    const unit = PARAMETERS[name].kind === 'duration' && typeof given === 'number' ? ' days' : '';
    const shown = typeof given === 'object' ? printExpression(given) : given;
    return `${PARAMETERS[name].words} ${shown}${unit}`;
  });
  return [words, subject, ...details].join(' ');
}
