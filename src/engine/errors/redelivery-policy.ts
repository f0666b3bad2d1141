import { ConfigError } from '../../base/errors';
import { logLevelOption } from '../plugin/log-level';
import { option, type Options } from '../plugin/options';

const ONE_LINE = 'a failure is logged as one line, with its step and cause';

/** None has a declared default, because an `onException` inherits what it leaves out from the error handler. */
export const redeliveryOptions = {
  maximumRedeliveries: option.integer('How often a failed step is tried again: 0 by default, negative for no limit.'),
  redeliveryDelay: option.duration('The wait before the first retry; a second by default.'),
  useExponentialBackOff: option.boolean('Multiplies the wait for each further retry.'),
  backOffMultiplier: option.number('The factor of the back-off; 2 by default.', { min: 1 }),
  maximumRedeliveryDelay: option.duration('The longest wait; a minute by default.'),
  useCollisionAvoidance: option.boolean('Spreads each wait at random.'),
  collisionAvoidanceFactor: option.number('How far a wait is spread either way; 0.15 by default.', { min: 0, max: 1 }),
  delayPattern: option.text('Waits by attempt, in place of the other options: `2:100;5:900`.'),
  disableRedelivery: option.boolean('Turns retries off.'),
  allowRedeliveryWhileStopping: option.boolean('Whether retries go on while the engine stops; they do by default.'),
  logRetryAttempted: option.boolean('Logs each retry; on by default.'),
  retryAttemptedLogLevel: logLevelOption('The level of those lines; DEBUG by default.'),
  retryAttemptedLogInterval: option.integer('Logs only every so many retries.', { min: 1 }),
  logRetryStackTrace: option.boolean('Adds the stack trace to those lines.'),
  logExhausted: option.boolean('Logs that the retries are used up; on by default.'),
  retriesExhaustedLogLevel: logLevelOption('The level of that line; ERROR by default.'),
  logStackTrace: option.boolean('Adds the stack trace to that line; on by default.'),
  logHandled: option.boolean('Also logs an error that is handled.'),
  logContinued: option.boolean('Also logs an error after which the route continues.'),
  logNewException: option.ignored('an error inside a handler is always logged'),
  logExhaustedMessageHistory: option.ignored(ONE_LINE),
  logExhaustedMessageBody: option.ignored(ONE_LINE),
  exchangeFormatterRef: option.ignored(ONE_LINE),
  asyncDelayedRedelivery: option.ignored('a wait never blocks a thread'),
};

export type RedeliveryPolicy = Partial<Options<typeof redeliveryOptions>>;

function parseDelayPattern(pattern: string): (readonly [fromAttempt: number, delay: number])[] {
  if (!/^\s*\d+:\d+\s*(;\s*\d+:\d+\s*)*;?$/.test(pattern)) {
    throw new ConfigError(`delayPattern: expected attempt:milliseconds pairs such as 2:100;5:900, found "${pattern}"`);
  }
  return [...pattern.matchAll(/(\d+):(\d+)/g)].map(([, attempt, delay]) => [Number(attempt), Number(delay)]);
}

/** Lays policies over each other; the later wins where it says something. */
export function mergePolicies(...policies: (RedeliveryPolicy | undefined)[]): RedeliveryPolicy {
  const entries = policies.flatMap((policy) => Object.entries(policy ?? {}));
  const merged: RedeliveryPolicy = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  if (merged.delayPattern !== undefined) parseDelayPattern(merged.delayPattern);
  return merged;
}

/** `Infinity` for no limit. */
export function mostRedeliveries({ maximumRedeliveries = 0, disableRedelivery }: RedeliveryPolicy): number {
  if (disableRedelivery) return 0;
  return maximumRedeliveries < 0 ? Infinity : maximumRedeliveries;
}

/** The wait in milliseconds before a retry. The first retry is attempt 1. */
export function delayBefore(attempt: number, policy: RedeliveryPolicy): number {
  if (policy.delayPattern !== undefined) {
    return parseDelayPattern(policy.delayPattern).findLast(([from]) => from <= attempt)?.[1] ?? 0;
  }
  const { redeliveryDelay = 1000, backOffMultiplier = 2, maximumRedeliveryDelay = 60_000 } = policy;
  if (redeliveryDelay <= 0) return 0;
  let delay = redeliveryDelay * (policy.useExponentialBackOff ? backOffMultiplier ** (attempt - 1) : 1);
  if (policy.useCollisionAvoidance) delay *= 1 + (policy.collisionAvoidanceFactor ?? 0.15) * (2 * Math.random() - 1);
  return Math.round(Math.min(delay, maximumRedeliveryDelay > 0 ? maximumRedeliveryDelay : Infinity));
}
