import { FeatureloomError } from '@featureloom/core';

export function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** With `--json`, a tool gets a fault on standard output too. */
export async function withJsonFailure(
  { json }: { readonly json?: boolean },
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (json && error instanceof FeatureloomError) {
      const { code, message, path, fix } = error;
      process.stdout.write(asJson({ valid: false, error: { code, message, path, fix } }));
    }
    throw error;
  }
}
