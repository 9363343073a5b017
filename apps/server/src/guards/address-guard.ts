import { quote } from '@featureloom/core/internal';
import { ApiError } from '../api-error.js';

/** Dots, escapes and alternatives can lead out of a folder on the cluster. */
const UNSAFE_URL = /\.\.|[%\\{]|\p{Cc}/u;
/** With backticks, Spark reads a name such as parquet.`/etc` as a path. */
const PLAIN_TABLE_NAME = /^\w+(\.\w+)+$/;

/** Admits only the Spark server, and the places on it, that the operator has named. */
export class AddressGuard {
  constructor(
    private readonly remote: string | undefined,
    private readonly locations: readonly string[],
  ) {}

  /** The operator's address, with its credentials. A pipeline may name it, or leave it out. */
  remoteFor(asked: string | undefined): string {
    const { remote } = this;
    if (remote === undefined) {
      throw refusal('This server has no Spark address', 'Start it with --remote sc://HOST:PORT.');
    }
    if (asked === undefined || hostOf(asked) === hostOf(remote)) return remote;
    const problem = `The Spark address ${quote(hostOf(asked))} is not this server's`;
    throw refusal(problem, 'Leave "remote" out.');
  }

  checkUrl(url: string): string {
    const isBelow = (location: string): boolean =>
      `${url}/`.startsWith(location.endsWith('/') ? location : `${location}/`);
    if (!UNSAFE_URL.test(url) && this.locations.some(isBelow)) return url;
    throw locationRefusal(`The location ${quote(url.replace(/\/\/[^/]*@/, '//'))}`);
  }

  checkCatalogTable(name: string): void {
    const isIn = (location: string): boolean => `${name}.`.startsWith(`${location}.`);
    if (PLAIN_TABLE_NAME.test(name) && this.locations.some(isIn)) return;
    throw locationRefusal(`The catalog table ${quote(name)}`);
  }
}

/** Without the parameters, which may hold a token. */
function hostOf(address: string): string {
  return address.replace(/\/?(;.*)?$/s, '');
}

function locationRefusal(subject: string): ApiError {
  const fix = 'Use a file in the data folder, or start the server with --allow-location.';
  return refusal(`${subject} is not one that this server may use`, fix);
}

function refusal(problem: string, fix: string): ApiError {
  return new ApiError('ADDRESS_NOT_ALLOWED', `${problem}. ${fix}`);
}
