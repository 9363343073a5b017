import type { Steps } from './step.js';

export const steps: Steps = {};
