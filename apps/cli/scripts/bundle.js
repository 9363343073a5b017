// src/start/start.ts says why the command is bundled.
import { bundleApp } from '../../../tools/scripts/bundle-app.js';

await bundleApp('dist/start/start.js', { usual: false });
await bundleApp('dist/start/command.js', { usual: ['dist/job-command/execute-source.js'] });
