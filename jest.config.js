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
  projects: [
    { ...common, displayName: 'local', testRegex: '(?<!\\.server)\\.test\\.ts$' },
    { ...common, displayName: 'servers', testRegex: '\\.server\\.test\\.ts$' },
  ],
};
