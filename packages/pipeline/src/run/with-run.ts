import { atSpecLine } from '../spec/origin.js';
import type { Spec } from '../spec/spec.js';
import type { Backend, BackendOpener } from './backend.js';
import { settleRun } from './run-setting.js';
import type { RunRequest, RunSetting } from './run-setting.js';
import { SpecRun } from './spec-run.js';

/** Checks a spec and opens its headers for `use`. Errors get the spec's line, and all is closed. */
export async function withBackend<Opened extends Backend, Result>(
  spec: Spec,
  request: RunRequest,
  open: BackendOpener<Opened>,
  use: (setting: RunSetting, backend: Opened) => Promise<Result>,
): Promise<Result> {
  let backend: Opened | undefined;
  try {
    const setting = await settleRun(spec, request);
    backend = await open(setting);
    return await use(setting, backend);
  } catch (error) {
    request.signal?.throwIfAborted();
    throw atSpecLine(error, spec);
  } finally {
    await backend?.close();
  }
}

/** As `withBackend`, with the tables open and the plan built. */
export function withRun<Opened extends Backend, Result>(
  spec: Spec,
  request: RunRequest,
  open: BackendOpener<Opened>,
  use: (run: SpecRun<Opened>) => Promise<Result>,
): Promise<Result> {
  return withBackend(spec, request, open, async (setting, backend) =>
    use(await SpecRun.plan(setting, backend)),
  );
}
