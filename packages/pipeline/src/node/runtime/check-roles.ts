import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { ClassesByRole } from './load-classes.js';
import { BUILT_IN, ROLES, ROLE_NAMES, isBuiltIn, type ClassNames, type Role } from './roles.js';

/** Refuses a name that is no class, or a class that is under the key of another part. */
export function checkRoles(classes: ClassNames, loaded: ClassesByRole): void {
  for (const role of ROLE_NAMES) {
    const name = classes[role];
    if (name === undefined) continue;
    if (!isBuiltIn(name) && typeof loaded[role] !== 'function') {
      throw new FeatureloomError('INVALID_SPEC', `${quote(name)} is no exported class`, {
        fix: 'Export the class itself, under that name.',
      });
    }
    const roles = rolesOf(name, loaded[role]);
    // A method that is written as a field shows only on an instance.
    if (roles.length > 0 && !roles.includes(role)) throw wrongRole(name, role, roles[0]);
  }
}

export function wrongRole(name: string, role: Role, fitting?: Role): FeatureloomError {
  const { key, base, method } = ROLES[role];
  const problem = `${key} names ${quote(name)}, which has no method ${method}()`;
  const fix = fitting ? `It belongs under ${ROLES[fitting].key}.` : `Let it extend ${base}.`;
  return new FeatureloomError('INVALID_SPEC', problem, { fix });
}

/** Adobe's own sample of application.properties has these two the wrong way round. */
export function isSwapped(classes: ClassNames, loaded: ClassesByRole): boolean {
  const playsOnly = (named: Role, role: Role): boolean =>
    rolesOf(classes[named], loaded[named]).join() === role;
  return playsOnly('dataLoader', 'pipelineFactory') && playsOnly('pipelineFactory', 'dataLoader');
}

function rolesOf(name: string | undefined, candidate: unknown): Role[] {
  if (name === BUILT_IN.dataLoader) return ['dataLoader'];
  if (name === BUILT_IN.dataSaver) return ['dataSaver'];
  const { prototype } = (candidate ?? {}) as { prototype?: Record<string, unknown> };
  return ROLE_NAMES.filter((role) => typeof prototype?.[ROLES[role].method] === 'function');
}
