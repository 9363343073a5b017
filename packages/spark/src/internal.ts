// For the other Featureloom packages, which pin this one's exact version. Not a public API.
// Nothing here loads gRPC until it is called.
import { parseAddress } from './connect/address.js';
import type { Session } from './connect/session.js';

export { describeAddress } from './connect/address.js';
export { sparkSource } from './names.js';

/** A bare session, for tests and benchmarks that run SQL of their own. */
export async function openSession(remote: string): Promise<Session> {
  const { Session } = await import('./connect/session.js');
  return Session.open(parseAddress(remote, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN));
}
