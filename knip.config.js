// Knip finds most entry points in the manifests. These are the ones that no import or script names.
export default {
  workspaces: {
    'packages/engine': { entry: ['src/node/worker.ts'] },
    'packages/report': { entry: ['src/page/main.ts'] },
    'tools/packaging': { entry: ['test/browser-program.ts'] },
  },
};
