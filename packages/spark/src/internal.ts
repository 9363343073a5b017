// For the other Featureloom packages, which pin this one's exact version. Not a public API.
// Nothing here loads gRPC until it is called.
import { parseAddress } from './connect/address.js';
import type { ConnectSession } from './connect/session.js';

export { describeAddress } from './connect/address.js';
export { sparkSource } from './names.js';

/** A bare session, for tests and benchmarks that run SQL of their own. */
export async function openSession(remote: string): Promise<ConnectSession> {
  const { ConnectSession } = await import('./connect/session.js');
  return ConnectSession.open(parseAddress(remote, process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN));
}
