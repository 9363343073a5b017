// Worker threads load this file, which the build bundles, so nothing under it may import the engine.
export { countCsvRows, decodeCsvRows } from '../csv/decode-rows.js';
export { decodeChunks } from '../parquet/decode-chunks.js';
export { encodeChunks } from '../output/parquet/encode-chunks.js';
