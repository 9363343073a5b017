export { schemaOf, toArquero, withTypes } from './column-types.js';
export type { ComputeOptions } from './runner/compute.js';
export { toArrow } from './tables/to-arrow.js';
export type { TableInput } from './tables/to-relation.js';
export {
  derive,
  distinct,
  drop,
  filter,
  join,
  limit,
  rename,
  select,
  sort,
  union,
} from './verbs.js';
