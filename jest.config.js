const common = {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  transform: {
    '\\.(ts|m?js)$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }],
  },
  // These are published as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!chokidar|readdirp)', '<rootDir>/dist/'],
};

module.exports = {
  testTimeout: 60_000,
  // Most tests wait for timers, disks and other processes, so two cores are worth two workers.
  maxWorkers: Math.max(2, require('node:os').availableParallelism() - 1),
  projects: [
    { ...common, displayName: 'local', testRegex: '(?<!\\.server)\\.test\\.ts$' },
    { ...common, displayName: 'servers', testRegex: '\\.server\\.test\\.ts$' },
  ],
};
