import { FeatureloomError, findField, quote } from '@featureloom/core/internal';
import type { Schema } from '@featureloom/core/internal';

/** Text files have no types of their own, so other partitions may suggest other types. */
export function checkTypes(planned: Schema, found: Schema): void {
  for (const { name, type } of planned) {
    const actual = findField(found, name).type;
    const fits = [type, 'unknown', type === 'float' && 'integer'].includes(actual);
    if (fits) continue;
    const problem = `Column ${quote(name)} is ${type} in some partitions and ${actual} in others`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, { fix: 'Declare it with "types".' });
  }
}
