export type { Mock, MockMessage } from './mock';
export { createTestEngine, type TestEngine, type TestEngineOptions } from './test-engine';
