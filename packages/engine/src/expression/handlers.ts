import type { FunctionName } from '@featureloom/core/internal';
import { ARITHMETIC } from './arithmetic.js';
import { CHOICES } from './choice.js';
import { COMPARISONS } from './comparison.js';
import { EPOCH_FUNCTIONS } from './epoch.js';
import type { Handler } from './handler.js';
import { PATTERN_FUNCTIONS } from './patterns.js';
import { TERM_FUNCTIONS } from './terms.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TIME_FUNCTIONS } from './time.js';

export const HANDLERS: Readonly<Record<FunctionName, Handler>> = {
  ...ARITHMETIC,
  ...COMPARISONS,
  ...CHOICES,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...EPOCH_FUNCTIONS,
  ...PATTERN_FUNCTIONS,
  ...TERM_FUNCTIONS,
};
