export type Zstandard = Pick<typeof import('@bokuweb/zstd-wasm'), 'decompress'>;

let loaded: Promise<Zstandard> | undefined;

export function loadZstandard(): Promise<Zstandard> {
  return (loaded ??= import('@bokuweb/zstd-wasm').then(async (zstandard) => {
    await zstandard.init();
    return zstandard;
  }));
}
