import { printExpression, quote, within, type FunctionName } from '@featureloom/core/internal';
import { strictly, type Handler } from './handler.js';
import { compilePattern, type CompiledPattern } from './pattern/compile-pattern.js';

function withPattern(
  compute: (pattern: CompiledPattern, text: string, group: number) => string | boolean,
): Handler {
  return (args, call, context) => {
    const [source] = call.args;
    const place =
      source.kind === 'column' ? `column ${quote(source.name)}` : printExpression(source);
    return within({ place }, () => {
      const pattern = compilePattern(args[1].cell(0) as string);
      const handler = strictly((text: string, _source: string, group: number) =>
        compute(pattern, text, group),
      );
      return handler(args, call, context);
    });
  };
}

export const PATTERN_FUNCTIONS = {
  regexp_like: withPattern((pattern, text) => pattern.test(text)),
  regexp_extract: withPattern((pattern, text, group) => pattern.extract(text, group)),
} satisfies Partial<Record<FunctionName, Handler>>;
