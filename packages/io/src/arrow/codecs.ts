import { CompressionType, compressionRegistry } from 'apache-arrow';
import { loadZstandard } from '../bytes/zstandard.js';

type Decompress = (frame: Uint8Array, length: number) => Uint8Array;

const LENGTH_BYTES = 8;

let registered: Promise<void> | undefined;

/** Both libraries verify the checksums that a frame has. */
export function registerCodecs(): Promise<void> {
  return (registered ??= register());
}

async function register(): Promise<void> {
  const [lz4, zstd] = await Promise.all([import('lz4-napi'), loadZstandard()]);
  compressionRegistry.set(CompressionType.LZ4_FRAME, {
    ...compressionRegistry.get(CompressionType.LZ4_FRAME),
    decode: checked('LZ4', ({ buffer, byteOffset, length }) =>
      lz4.decompressFrameSync(Buffer.from(buffer, byteOffset, length)),
    ),
  });
  compressionRegistry.set(CompressionType.ZSTD, {
    ...compressionRegistry.get(CompressionType.ZSTD),
    decode: checked('Zstandard', (frame, length) =>
      zstd.decompress(frame, { defaultHeapSize: length }),
    ),
  });
}

/** The file has each frame's plain length just before it, which apache-arrow does not compare. */
function checked(codec: string, decompress: Decompress): (frame: Uint8Array) => Uint8Array {
  return (frame) => {
    const before = new DataView(frame.buffer, frame.byteOffset - LENGTH_BYTES);
    const length = Number(before.getBigInt64(0, true));
    if (length === 0 && frame.length === 0) return new Uint8Array(0);
    try {
      const bytes = decompress(frame, length);
      if (bytes.length !== length) throw new Error(`${bytes.length} bytes in place of ${length}`);
      // Arrow takes views of 64-bit values, which need an aligned start.
      return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    } catch (cause) {
      throw new Error(`its ${codec} data is damaged or cut short`, { cause });
    }
  };
}
