import { totalmem } from 'node:os';
import {
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  quote,
} from '@featureloom/core/internal';

/** Each is a whole number of 1 or more. A megabyte is 2^20 bytes. */
export interface ServerLimits {
  /** An uploaded artifact. */
  readonly artifactMegabytes: number;
  /** What an artifact may expand to. */
  readonly expandedMegabytes: number;
  /** Any other request body. */
  readonly bodyMegabytes: number;
  /** Runs at work at once. */
  readonly runs: number;
  /** What may wait in each queue: of runs, of checks, and of one instance's scoring calls. */
  readonly queue: number;
  /** Instances that are kept warm for scoring. */
  readonly scorers: number;
  readonly runSeconds: number;
  /** A scoring call, or the check of an upload or of settings. */
  readonly callSeconds: number;
  /** The resident memory of one run, or of one instance's scoring. */
  readonly memoryMegabytes: number;
}

export interface ServerOptions {
  /** Holds the server's records. Pipelines reach only its `files` folder. */
  readonly dataFolder: string;
  /** Defaults to 127.0.0.1. */
  readonly host?: string;
  /** Defaults to 8470. With 0 the system chooses one. */
  readonly port?: number;
  /** Defaults to the one in the data folder's `token` file, which is made at first need. */
  readonly token?: string;
  /** Accepts artifacts with classes, which run with all the rights of this process. */
  readonly allowCode?: boolean;
  /** The one Spark Connect server that pipelines may use, `sc://HOST:PORT`. */
  readonly remote?: string;
  /** Cluster folders (`s3a://bucket/sales`) and catalog databases that pipelines may use. */
  readonly allowLocations?: readonly string[];
  /** Keeps the instances' live events there, `redis://HOST:PORT`, instead of in the data folder. */
  readonly redis?: string;
  readonly limits?: Partial<ServerLimits>;
  /** Receives a line for each request and each run. No line holds the token. */
  readonly onLog?: (line: string) => void;
}

export const MEGABYTE = 2 ** 20;

const OPTION_NAMES: readonly (keyof ServerOptions)[] = [
  ...(['dataFolder', 'host', 'port', 'token', 'allowCode', 'remote'] as const),
  ...(['allowLocations', 'redis', 'limits', 'onLog'] as const),
];

/** A timer of more than 2^31 milliseconds would fire at once. */
const LARGEST_LIMIT = 2_000_000;

export function checkOptions(options: ServerOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  const { dataFolder, host, remote, allowCode = false, allowLocations = [] } = options;
  if (!dataFolder) throw invalid('"dataFolder" is missing', 'Give the path of a folder.');
  // Node takes an empty host for every interface.
  if (host === '') throw invalid('"host" is empty', 'Give an address, or leave it out.');
  if (typeof allowCode !== 'boolean') {
    throw invalid(`"allowCode" is ${quote(allowCode)}`, 'Give true or false.');
  }
  if (remote !== undefined && !/^sc:\/\/[^/;]/.test(remote)) {
    throw invalid('The Spark address is not of the form sc://HOST:PORT', 'Write it that way.');
  }
  if (options.redis !== undefined && !/^rediss?:\/\/[^/#?]+(\/\d*)?$/.test(options.redis)) {
    throw invalid('The Redis address is not of the form redis://HOST:PORT', 'Write it that way.');
  }
  if (allowLocations.length > 0 && remote === undefined) {
    throw invalid('Locations are allowed on no cluster', 'Give its address with --remote.');
  }
}

export function limitsOf(given: Partial<ServerLimits> = {}): ServerLimits {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const limits = {
    artifactMegabytes: 64,
    expandedMegabytes: 256,
    bodyMegabytes: 8,
    runs: 1,
    queue: 100,
    scorers: 4,
    runSeconds: 3600,
    callSeconds: 60,
    memoryMegabytes: Math.floor(memoryBytes / 2 / MEGABYTE),
  };
  checkOptionNames(given, Object.keys(limits));
  for (const name of Object.keys(limits) as (keyof ServerLimits)[]) {
    limits[name] = checkWholeNumber(name, given[name] ?? limits[name], 1);
    if (limits[name] > LARGEST_LIMIT) {
      throw invalid(`"${name}" is ${limits[name]}`, `Give ${LARGEST_LIMIT} at most.`);
    }
  }
  return limits;
}

function invalid(problem: string, fix: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', problem, { fix });
}
