import type { FittedState, Spec } from '@featureloom/spec/internal';
import type { ApplicationState } from '../runtime/application-state.js';
import type { Application } from '../runtime/application.js';
import type { Properties } from '../runtime/config-properties.js';
import type { ClassNames } from '../runtime/roles.js';
import type { Entries } from './archive.js';
import type { SpecHeader } from './header.js';

/** The key of what only this package uses. JSON leaves it out. */
export const INSIDE = Symbol('inside');

interface ArtifactBase {
  /** The SHA-256 of its bytes. */
  readonly hash: string;
  /** The version of Featureloom that packed it. */
  readonly packedWith: string;
  /** The tables that it reads. */
  readonly tables: readonly string[];
  /** The one that its steps start from, and that scoring brings by default. */
  readonly input: string;
}

export interface SpecArtifact extends ArtifactBase {
  readonly kind: 'spec';
  readonly holdsCode: false;
  readonly spec: Spec;
  /** The tables that come from inside it. */
  readonly included: readonly string[];
  readonly state?: FittedState;
  /** @internal */
  readonly [INSIDE]: { readonly entries: Entries; readonly header: SpecHeader };
}

export interface ClassArtifact extends ArtifactBase {
  readonly kind: 'classes';
  readonly holdsCode: true;
  readonly classes: ClassNames;
  readonly properties: Properties;
  readonly state?: ApplicationState;
  /** @internal */
  readonly [INSIDE]: { readonly entries: Entries; readonly application: Application };
}

/** An artifact that has been read and checked. None of its code has run. */
export type Artifact = SpecArtifact | ClassArtifact;
