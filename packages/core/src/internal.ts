/* eslint-disable max-lines -- a list of exports, with no logic to split */
// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { aggregateWords } from './aggregates/aggregate-words.js';
export { AGGREGATES, AGGREGATE_NAMES } from './aggregates/catalog.js';
export type { AggregateName, AggregatesTaking } from './aggregates/catalog.js';
export {
  checkAggregate,
  descriptorOf,
  isTimed,
  nameOfAggregate,
} from './aggregates/choose-aggregate.js';
export type { AnyAggregate } from './aggregates/choose-aggregate.js';
export { checkOwnAggregates, isAggregate } from './aggregates/define-aggregate.js';
export type { OwnAggregate } from './aggregates/define-aggregate.js';
export type { MergingForm, PlainForm, AggregateSettings } from './aggregates/descriptor.js';
export { PARAMETERS, PARAMETER_NAMES, isExpressionParameter } from './aggregates/parameters.js';
export type { ParameterName } from './aggregates/parameters.js';
export { quantileOf } from './aggregates/quantiles.js';
export {
  checkSameColumns,
  checkSameLayout,
  noPartitionsWarning,
  unlikeEarlierOutput,
} from './earlier-output.js';
export { checkReplace, isOnCluster, isUrl, withoutPlace } from './engine.js';
export type {
  CatalogTable,
  Destination,
  Engine,
  FilePlace,
  FileTable,
  MemoryTable,
  RunOptions,
  TableSource,
  WriteResult,
  WritingEngine,
} from './engine.js';
export {
  FeatureloomError,
  amend,
  checkChoice,
  checkFlag,
  checkOptionNames,
  checkWholeNumber,
  closestName,
  invalidOption,
  locate,
  optionFault,
  printWarning,
  quote,
  suggest,
  within,
  withoutRepeats,
} from './errors.js';
export type { ErrorCode, ErrorContext, OptionPath, Warning, WarningHandler } from './errors.js';
export { Expression, col, fn, lit, toNode } from './expression/builder.js';
export type { ExpressionInput, KindOfType, KindOfValue } from './expression/builder.js';
export { castTo, convert, typeMismatch } from './expression/convert.js';
export {
  EARTH_RADIUS_KM,
  FUNCTIONS,
  HASH_SEPARATOR,
  TRUNCATION_UNITS,
} from './expression/functions.js';
export type { FunctionName, Parameter, Signature } from './expression/functions.js';
export {
  NULL,
  allOf,
  between,
  call,
  cast,
  childrenOf,
  column,
  columnsOf,
  floatLiteral,
  literal,
  replaceColumns,
  singleOfNode,
  typedLiteral,
} from './expression/nodes.js';
export type {
  Constant,
  ExpressionNode,
  TypedCall,
  TypedCast,
  TypedExpression,
} from './expression/nodes.js';
export { parseExpression } from './expression/parser.js';
export { printExpression } from './expression/print.js';
export { resolveExpression, typedCall } from './expression/resolve.js';
export { LIMITS, checkLimit } from './limits.js';
export { anatomyOf, columnOrigin, references, referencesIn } from './lineage/anatomy.js';
export type { ColumnReference } from './lineage/anatomy.js';
export { columnsBehind, holdsLabels, labelsDecideRows, labelsOf } from './lineage/labels.js';
export { expressionsOf, neededColumns, scannedColumns } from './lineage/needed-columns.js';
export {
  earlierColumn,
  isKeyColumn,
  isSameColumn,
  perColumn,
  sourceOf,
  sourcesOf,
  timeColumn,
  timeSourceOf,
  valueSources,
} from './lineage/sources.js';
export { checkPartitionFormats } from './partitioning.js';
export type { Bounds, PartitionRanges, PartitionValue, Partitioning } from './partitioning.js';
export { foldCase, hasCodePoint, type CharacterSet } from './pattern/character-set.js';
export type { Anchor, LookNode, PatternNode, RepeatNode } from './pattern/nodes.js';
export { parsePattern } from './pattern/parse-pattern.js';
export { javaPattern, re2Pattern } from './pattern/print-pattern.js';
export { aggregateNode, type AggregateOptions, type MeasureOptions } from './plan/aggregate.js';
export {
  aggregatesWith,
  argumentsOf,
  countedValue,
  parseParameters,
  resolveAggregation,
} from './plan/aggregations.js';
export type { AggregationOptions, TypedAggregation } from './plan/aggregations.js';
export type { CategoryInput } from './plan/category.js';
export { SNAPSHOT_COLUMN, listDays, stepperFrom } from './plan/cutoff.js';
export type { CutoffOptions, DayRange } from './plan/cutoff.js';
export { ALL_JOIN_TYPES, JOIN_TYPES, emptyJoinWarning, joinNode, rightTable } from './plan/join.js';
export type { JoinOptions, JoinerOptions } from './plan/join.js';
export { resolveKeys, resolveTime, toKeyPairs, toList, type KeyInput } from './plan/keys.js';
export { lowerStep, lowerWithin, openTable } from './plan/lowering.js';
export type {
  LoweredStep,
  Lowering,
  LoweringContext,
  Rows,
  Step,
  StepPosition,
  StepUse,
} from './plan/lowering.js';
export type {
  AggregateNode,
  AsOf,
  Autocorrelation,
  Category,
  ColumnRole,
  Cutoff,
  Decomposition,
  DeriveNode,
  DistinctNode,
  LimitNode,
  Periods,
  SortKey,
  SortNode,
  TargetEncoding,
  UnionNode,
  FilterNode,
  Frame,
  JoinNode,
  JoinType,
  KeyPair,
  Measure,
  Plan,
  PlanNode,
  Ranking,
  ScanNode,
  SelectNode,
  SeriesNode,
  TypedWindowOperation,
  ValuesNode,
  WindowNode,
} from './plan/nodes.js';
export { countNode, distinctValues, latestCutoff, timeSpan, timeSpanNode } from './plan/queries.js';
export {
  deriveNode,
  dropNode,
  filterNode,
  projectNode,
  renameNode,
  scanNode,
  selectNode,
  typedDeriveNode,
  valuesNode,
  withFields,
} from './plan/row-steps.js';
export type { NamedExpression } from './plan/row-steps.js';
export { DECOMPOSITION_PARTS } from './plan/series.js';
export type { Series, SeriesKernel, SeriesOptions, SeriesSet } from './plan/series.js';
export {
  aggregatesOf,
  anywhereIn,
  inputsOf,
  mapInputs,
  nodesOf,
  replaceNode,
  rowInputOf,
} from './plan/walk.js';
export { OFFSETS, POSITIONAL_OPS, RANKINGS } from './plan/positional-ops.js';
export { checkCrossJoinSize, checkResampleSize } from './plan/growth.js';
export type { PeriodOptions } from './plan/periods.js';
export {
  KEPT_ROWS,
  SORT_DIRECTIONS,
  distinctNode,
  limitNode,
  sortBehind,
  sortNode,
} from './plan/row-order.js';
export type { DistinctOptions, SortColumn } from './plan/row-order.js';
export { unionNode } from './plan/union.js';
export { rowsOrDuration, windowNode, type WindowOperationOptions } from './plan/window.js';
export {
  MOST_ROUNDING,
  ROUNDING,
  singleOf,
  variesAbout,
  variesBetween,
  writtenFormOf,
} from './precision.js';
export {
  SCALAR_TYPES,
  checkUniqueNames,
  compareText,
  exactField,
  findField,
  findKeyField,
  foldName,
  isComparable,
  isNumeric,
  isTemporal,
  namesOf,
  unusedName,
} from './schema.js';
export type { ColumnType, Field, ScalarType, Schema, SparseVector, Value } from './schema.js';
export { checkVersion, damagedAt, readPart, readStored } from './stored-format.js';
export type { Shape, StoredFormat } from './stored-format.js';
export { COLUMN_USES } from './table-provider.js';
export type {
  ColumnReader,
  ColumnUse,
  DatasetUse,
  FittedColumn,
  JoinNeeds,
  Notation,
  OpenSettings,
  ReadRequest,
  TableProvider,
  TableRequest,
} from './table-provider.js';
export {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  addMonths,
  dayFromParts,
  dayOfWallTime,
  firstDayOfMonth,
  isoDayOfWeek,
  monthOfDay,
  startOfPeriod,
} from './time/calendar.js';
export {
  DATE_PARTS,
  MONTH_LETTERS,
  checkTimeFormat,
  datePattern,
  dayLayout,
  dayPieces,
  dayPositions,
  writeDay,
} from './time/date-format.js';
export type { DatePart, DatePiece } from './time/date-format.js';
export {
  addDuration,
  averageSeconds,
  writeDuration,
  fixedLength,
  closedEdge,
  parseDuration,
  scaleDuration,
} from './time/duration.js';
export type { Duration } from './time/duration.js';
export {
  FARTHEST_INSTANT,
  FARTHEST_YEAR,
  dayOfStored,
  instantOfMicros,
  instantOfMilliseconds,
  isFarInstant,
  microsOfInstant,
  millisecondsOfInstant,
  storedDay,
} from './time/far-times.js';
export {
  checkDay,
  formatDay,
  formatInstant,
  parseDay,
  parseInstant,
  parseMicros,
} from './time/iso-text.js';
export { PeriodScale } from './time/periods.js';
export { TimeZone, parseOffset } from './time/time-zone.js';
export {
  ALL_HISTORY,
  AT_CUTOFF,
  boundBefore,
  horizonWindow,
  isAllHistory,
  isFutureWindow,
  parseWindow,
  resolveBound,
} from './time/window.js';
export type { Bound, LabelledWindow, TimeWindow } from './time/window.js';
export { counted, listed } from './words.js';
export { describeDuration, describeWindow } from './time/describe-window.js';
