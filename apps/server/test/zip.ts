import { unzipSync, zipSync } from 'fflate';

/** An artifact with one entry added or replaced. */
export function withEntry(artifact: Uint8Array, name: string, content: Uint8Array) {
  return zipSync({ ...unzipSync(artifact), [name]: content });
}

export function withHeader(artifact: Uint8Array, change: (header: { classes: object }) => object) {
  const header = JSON.parse(Buffer.from(unzipSync(artifact)['artifact.json']).toString());
  return withEntry(artifact, 'artifact.json', Buffer.from(JSON.stringify(change(header))));
}
