import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { FeatureloomError } from '@featureloom/core/internal';

const LEAST_TOKEN_LENGTH = 16;

/** The token in a file, which is made with a random one where it is missing. */
export async function storedToken(path: string): Promise<string> {
  if (!existsSync(path)) {
    await writeFile(path, `${randomBytes(32).toString('hex')}\n`, { flag: 'wx', mode: 0o600 });
  }
  return checkToken((await readFile(path, 'utf8')).trim());
}

export function checkToken(token: string): string {
  if (token.length >= LEAST_TOKEN_LENGTH && /^[!-~]+$/.test(token)) return token;
  throw new FeatureloomError('INVALID_OPTION', 'The token is too short, or no plain ASCII', {
    fix: `Give ${LEAST_TOKEN_LENGTH} or more random characters, without spaces.`,
  });
}
