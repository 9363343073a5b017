// Knip finds most entry points in the manifests. Listed here are the files that run as a process or
// thread of their own, and the dependencies that no import statement names.
export default {
  ignoreBinaries: ['java', 'openssl', 'redis-cli', 'redis-server'],
  // A type may be exported only because an exported declaration beside it names it.
  ignoreExportsUsedInFile: { interface: true, type: true },
  workspaces: {
    '.': {
      entry: ['tools/scale/{duckdb,hot-key}.js', 'tools/spark/bench.js'],
      // An install from git bundles the command, which needs yaml at the top of node_modules.
      ignoreDependencies: ['@featureloom/cli', 'dependency-cruiser', 'yaml'],
    },
    'apps/flights-example': {
      entry: ['src/main.ts', 'src/live/main.ts'],
      ignoreDependencies: ['vega-datasets'],
    },
    // This holds Fastify's own dependency at the last version that supports Node 20.
    'apps/server': { entry: ['src/worker/main.ts'], ignoreDependencies: ['light-my-request'] },
    'apps/cli': { entry: ['src/start/{start,command}.ts'] },
    'packages/engine': { entry: ['src/node/worker.ts', 'src/assembly.ts', 'assembly/index.ts'] },
    'packages/io': { entry: ['src/assembly.ts', 'assembly/index.ts'] },
    // The classes in a user's artifact import these when it runs.
    'packages/pipeline': {
      ignoreDependencies: [
        '@featureloom/config',
        '@featureloom/data',
        '@featureloom/milestones',
        '@featureloom/multipliers',
        '@featureloom/timeseries',
        'apache-arrow',
      ],
    },
    'packages/live': { entry: ['test/add-in-child.js'] },
    'packages/report': { entry: ['src/page/main.ts'] },
    'tools/bench': {
      entry: [
        'src/main.ts',
        'src/measure/{scoring-servers,wide-plan}.ts',
        'src/live/measure-store.ts',
      ],
      ignoreDependencies: ['vega-datasets'],
    },
    // Its tests start the built server, so Nx must know of it.
    'tools/conformance': { ignoreDependencies: ['@featureloom/server'] },
    'tools/packaging': {
      entry: ['test/browser-program.ts'],
      ignoreDependencies: ['vega-datasets'],
    },
  },
};
