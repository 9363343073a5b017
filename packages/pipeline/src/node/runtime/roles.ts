/** The classes of an application by their part in it, as its file names them. */
export interface ClassNames {
  readonly dataLoader: string;
  readonly datasetTransformer?: string;
  readonly pipelineFactory?: string;
  readonly dataSaver: string;
}

export type Role = keyof ClassNames;

/** Each part's key in the application file, and the method that makes a class fit for it. */
export const ROLES = {
  dataLoader: { key: 'feature.dataLoader', base: 'DataLoader', method: 'load' },
  datasetTransformer: {
    key: 'feature.dataset.transformer',
    base: 'DatasetTransformer',
    method: 'transform',
  },
  pipelineFactory: {
    key: 'feature.pipeline.class',
    base: 'FeaturePipelineFactory',
    method: 'createPipeline',
  },
  dataSaver: { key: 'feature.dataSaver', base: 'DataSaver', method: 'save' },
} as const;

export const ROLE_NAMES = Object.keys(ROLES) as Role[];

/** The classes that need no code of the user's. */
export const BUILT_IN = { dataLoader: 'FileLoader', dataSaver: 'FileSaver' } as const;

export function isBuiltIn(name: string): boolean {
  return name === BUILT_IN.dataLoader || name === BUILT_IN.dataSaver;
}

/** The parts that the user's own classes play. */
export function ownRoles(classes: ClassNames): Role[] {
  return ROLE_NAMES.filter((role) => classes[role] !== undefined && !isBuiltIn(classes[role]));
}

/** The name of the loaded table, in `--table`, in scoring and in manifests. */
export const INPUT = 'input';
