import { ApiError } from '../api-error.js';

export function codeRefusal(): ApiError {
  const fix = 'Pack a spec instead, or start the server with --allow-code.';
  return new ApiError('CODE_NOT_ALLOWED', `The artifact holds code. ${fix}`);
}
