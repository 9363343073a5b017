import type { Application } from '../runtime/application.js';
import { ClassSet } from '../runtime/class-set.js';
import { ROLE_NAMES } from '../runtime/roles.js';
import { INSIDE, type Artifact, type ClassArtifact } from './artifact.js';

export function applicationOf(artifact: ClassArtifact): Application {
  return artifact[INSIDE].application;
}

/** Refuses a bundle that does not load or lacks a class. It runs the modules and constructors. */
export async function checkArtifactCode(artifact: Artifact): Promise<void> {
  if (artifact.kind === 'classes') await ClassSet.instantiate(applicationOf(artifact), ROLE_NAMES);
}
