// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export {
  AUTOCORRELATION_METHODS,
  DECOMPOSITION_METHODS,
  DECOMPOSITION_MODELS,
  autocorrelationNode,
  decomposeNode,
} from './series-node.js';
