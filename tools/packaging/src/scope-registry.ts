import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Tarball } from './tarballs.js';
import { publishedPackages } from './workspace.js';

export interface ScopeRegistry {
  /** Makes npm ask this registry for `@featureloom/*`, so that it gets nobody else's packages. */
  readonly npmFlag: string;
  readonly requests: readonly string[];
  close(): void;
}

/** A registry on the loopback address that holds only the given tarballs. */
export async function startScopeRegistry(
  tarballs: ReadonlyMap<string, Tarball> = new Map(),
): Promise<ScopeRegistry> {
  const documents = new Map<string, string | Buffer>();
  const requests: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    requests.push(url);
    const document = documents.get(decodeURIComponent(url));
    response.writeHead(document ? 200 : 404, { 'cache-control': 'no-store' }).end(document);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  for (const manifest of publishedPackages()) {
    const { name, version } = manifest;
    const tarball = tarballs.get(name);
    if (!tarball) continue;
    const path = `/${name}/-/${version}.tgz`;
    const versions = { [version]: { ...manifest, dist: { tarball: address + path } } };
    documents.set(`/${name}`, JSON.stringify({ name, versions, 'dist-tags': { latest: version } }));
    documents.set(path, readFileSync(tarball.path));
  }
  return { npmFlag: `--@featureloom:registry=${address}`, requests, close: () => server.close() };
}
