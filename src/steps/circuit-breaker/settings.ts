import { option, type Options } from '../../engine/plugin/options';
import { noThreadPool } from '../no-thread-pool';
import type { CircuitRules } from './circuit';

/** What a circuit breaker does, whichever library's words the route has used. */
export interface BreakerPlan {
  readonly rules: CircuitRules;
  /** 0 is none. */
  readonly timeout: number;
  readonly bulkhead?: { readonly calls: number; readonly wait: number };
  readonly recorded?: readonly string[];
  readonly ignored?: readonly string[];
  readonly alwaysOpen?: boolean;
  readonly usesFallback: boolean;
}

const percent = (doc: string): ReturnType<typeof option.number> => option.number(doc, { min: 0, max: 100 });
const count = (doc: string): ReturnType<typeof option.integer> => option.integer(doc, { min: 1 });
const noMetrics = option.ignored("the engine's own metrics cover every step");

export const resilience4jOptions = {
  failureRateThreshold: percent('The percentage of failed calls that opens the circuit.'),
  slowCallRateThreshold: percent('The percentage of slow calls that opens it.'),
  slowCallDurationThreshold: count('After how many seconds a call is slow.'),
  slidingWindowType: option.choice(['COUNT_BASED', 'TIME_BASED'], 'Whether the window is of calls or of seconds.'),
  slidingWindowSize: count('How many calls or seconds are judged.'),
  minimumNumberOfCalls: count('Fewer calls than this are not judged.'),
  waitDurationInOpenState: count('For how many seconds the circuit stays open.'),
  permittedNumberOfCallsInHalfOpenState: count('How many calls are then tried.'),
  timeoutEnabled: option.boolean('Fails a call that takes too long.'),
  timeoutDuration: option.duration('How long that is.'),
  bulkheadEnabled: option.boolean('Limits the calls that run at once.'),
  bulkheadMaxConcurrentCalls: count('How many.'),
  bulkheadMaxWaitDuration: option.duration('How long a call waits for its turn.'),
  recordException: option.list('Only these classes of error count as failures.'),
  ignoreException: option.list('These are not counted at all.'),
  throwExceptionWhenHalfOpenOrOpenState: option.ignored('without a fallback, a refused message always fails'),
  automaticTransitionFromOpenToHalfOpenEnabled: option.ignored('the next call after the wait is a trial'),
  timeoutCancelRunningFuture: option.ignored('a late call ends after the step that it is in'),
  writableStackTraceEnabled: option.ignored('errors always have a stack'),
  timeoutExecutorService: noThreadPool,
  micrometerEnabled: noMetrics,
  circuitBreaker: option.refused('give the settings here'),
  config: option.refused('give the settings here'),
};

export function fromResilience4j(given: Partial<Options<typeof resilience4jOptions>>): BreakerPlan {
  const { slidingWindowSize: size = 100, bulkheadMaxConcurrentCalls = 25, bulkheadMaxWaitDuration = 0 } = given;
  return {
    rules: {
      window: given.slidingWindowType === 'TIME_BASED' ? { time: size * 1000 } : { calls: size },
      leastCalls: given.minimumNumberOfCalls ?? 100,
      failureRate: given.failureRateThreshold ?? 50,
      slowRate: given.slowCallRateThreshold ?? 100,
      slowAfter: (given.slowCallDurationThreshold ?? 60) * 1000,
      openFor: (given.waitDurationInOpenState ?? 60) * 1000,
      trialCalls: given.permittedNumberOfCallsInHalfOpenState ?? 10,
    },
    timeout: given.timeoutEnabled ? (given.timeoutDuration ?? 1000) : 0,
    bulkhead: given.bulkheadEnabled ? { calls: bulkheadMaxConcurrentCalls, wait: bulkheadMaxWaitDuration } : undefined,
    recorded: given.recordException,
    ignored: given.ignoreException,
    usesFallback: true,
  };
}

const IGNORED_HYSTRIX = {
  pool: `corePoolSize maximumSize keepAliveTime maxQueueSize queueSizeRejectionThreshold threadPoolKey
    allowMaximumSizeToDivergeFromCoreSize executionIsolationThreadInterruptOnTimeout
    fallbackIsolationSemaphoreMaxConcurrentRequests threadPoolRollingNumberStatisticalWindowInMilliseconds
    threadPoolRollingNumberStatisticalWindowBuckets`,
  metrics: `groupKey requestLogEnabled metricsHealthSnapshotIntervalInMilliseconds metricsRollingPercentileBucketSize
    metricsRollingPercentileEnabled metricsRollingPercentileWindowInMilliseconds metricsRollingPercentileWindowBuckets
    metricsRollingStatisticalWindowBuckets`,
};

export const hystrixOptions = {
  ...Object.fromEntries(IGNORED_HYSTRIX.pool.split(/\s+/).map((name) => [name, noThreadPool])),
  ...Object.fromEntries(IGNORED_HYSTRIX.metrics.split(/\s+/).map((name) => [name, noMetrics])),
  circuitBreakerEnabled: option.boolean('With false, the circuit never opens.'),
  circuitBreakerForceOpen: option.boolean('Refuses every call.'),
  circuitBreakerForceClosed: option.boolean('Refuses none.'),
  circuitBreakerErrorThresholdPercentage: percent('The percentage of failed calls that opens the circuit.'),
  circuitBreakerRequestVolumeThreshold: count('Fewer calls than this are not judged.'),
  circuitBreakerSleepWindowInMilliseconds: option.duration('How long the circuit stays open.'),
  metricsRollingStatisticalWindowInMilliseconds: option.duration('The time whose calls are judged.'),
  executionTimeoutEnabled: option.boolean('With false, a call may take any time.'),
  executionTimeoutInMilliseconds: option.duration('How long a call may take.'),
  executionIsolationStrategy: option.choice(['THREAD', 'SEMAPHORE'], '`SEMAPHORE` limits the calls that run at once.'),
  executionIsolationSemaphoreMaxConcurrentRequests: count('How many.'),
  fallbackEnabled: option.boolean('With false, the fallback is not used.'),
};

export function fromHystrix(given: Options<typeof hystrixOptions>): BreakerPlan {
  const neverOpens = given.circuitBreakerForceClosed === true || given.circuitBreakerEnabled === false;
  const calls = given.executionIsolationSemaphoreMaxConcurrentRequests ?? 20;
  return {
    rules: {
      window: { time: given.metricsRollingStatisticalWindowInMilliseconds ?? 10_000 },
      leastCalls: neverOpens ? Infinity : (given.circuitBreakerRequestVolumeThreshold ?? 20),
      failureRate: given.circuitBreakerErrorThresholdPercentage ?? 50,
      slowRate: Infinity,
      slowAfter: Infinity,
      openFor: given.circuitBreakerSleepWindowInMilliseconds ?? 5000,
      trialCalls: 1,
    },
    timeout: given.executionTimeoutEnabled === false ? 0 : (given.executionTimeoutInMilliseconds ?? 1000),
    bulkhead: given.executionIsolationStrategy === 'SEMAPHORE' ? { calls, wait: 0 } : undefined,
    alwaysOpen: given.circuitBreakerForceOpen,
    usesFallback: given.fallbackEnabled ?? true,
  };
}
