// For the other Featureloom packages, which pin this one's exact version. Not a public API.
// Nothing here loads apache-arrow, which would slow the command's start.
export { hireHelpers } from '#helpers';
export { schemaOf, toArquero, withTypes } from './column-types.js';
export { allocateFloats, allocateIntegers, risingIntegers } from './columns/allocate.js';
export { buildColumn, cellOfValue, fitsInteger, floatsOf } from './columns/build.js';
export { NumberColumn, ObjectColumn, TextColumn, WideIntegerColumn } from './columns/column.js';
export type { Cell, Column, NestedStorage, NumberType } from './columns/column.js';
export { concatenateColumns } from './columns/concatenate.js';
export { rememberExtent, unionOf, type Extent } from './columns/extent.js';
export { JSON_TEXT_OR_NUMBER, isTypedList, listColumn, parseNested } from './columns/lists.js';
export { takeColumn } from './columns/take.js';
export type { KernelContext } from './context.js';
export { Executor } from './execute.js';
export { evaluate } from './expression/evaluate.js';
export { bucketByCode } from './keys/buckets.js';
export { encodeKeys, firstAtLeast } from './keys/key-codes.js';
export { sortByGroupAndTime } from './keys/sort-by-time.js';
export { checkMemory } from './memory-check.js';
export { MemoryEngine } from './memory-engine.js';
export type { Helpers } from './parallel/helpers.js';
export { runHere } from './parallel/run-here.js';
export { sharePieces } from './parallel/share-pieces.js';
export {
  computeFrom,
  learnFrom,
  lowerOn,
  runNow,
  toLearned,
  toResult,
  wholeRun,
} from './runner/compute.js';
export type { ComputeOptions, RunEnding } from './runner/compute.js';
export { lookAlikeAdvice } from './runner/checks/look-alikes.js';
export { dateWarningsOf } from './runner/checks/javascript-dates.js';
export { ambiguousNumber, fittedColumns } from './runner/fitted-types.js';
export { dayLikeColumns, historyOf } from './runner/history.js';
export { comparePartitions } from './runner/partitions/bounds.js';
export type { Lower } from './runner/reading/trial.js';
export { answerAll, finish, wait, type Routine } from './runner/routine.js';
export type { ComputingHook, EngineOpener } from './runner/run-engine.js';
export { RunLog, type Phase } from './runner/run-log.js';
export { Runner, type RunSettings } from './runner/runner.js';
export { clockText, uuidText } from './tables/arrow-texts.js';
export {
  lazyRelation,
  relationOf,
  takeRows,
  type Relation,
  type SlicedRows,
} from './tables/relation.js';
export { rowsOf, valueOfCell } from './tables/rows.js';
export { toRelation, type TableInput } from './tables/to-relation.js';
export { emptyTable, toTable } from './tables/to-table.js';
export { Utf8Dictionary } from './tables/utf8-dictionary.js';
export { isProvider } from './runner/run-table.js';
