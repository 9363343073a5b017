import { isInteger, parse } from 'lossless-json';
import { ApiError } from './api-error.js';

/** Digits that may be an integer beyond 2^53. Without any, the quicker JSON.parse loses nothing. */
const LONG_INTEGER = /(?<![\d."])\d{16,}(?![\d.eE"])/;

/** A request's body. An integer beyond 2^53 becomes its digits, as it does in a spec file. */
export function parseExactly(text: string): unknown {
  try {
    return LONG_INTEGER.test(text) ? parse(text, null, parseNumber) : JSON.parse(text);
  } catch (error) {
    throw new ApiError('INVALID_REQUEST', `The body is not JSON: ${(error as Error).message}`);
  }
}

function parseNumber(digits: string): number | string {
  const value = Number(digits);
  return isInteger(digits) && !Number.isSafeInteger(value) ? digits : value;
}
