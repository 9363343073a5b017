// Outside Node, a spec has only the tables that it is given.
export { givenHost as hostOf } from '@featureloom/spec/internal';
