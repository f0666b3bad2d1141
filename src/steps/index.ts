import { aggregate } from './aggregate';
import { bean } from './bean';
import { choice } from './choice';
import { circuitBreaker } from './circuit-breaker';
import { sharedBreakerSettings } from './circuit-breaker/shared';
import { claimCheck } from './claim-check';
import { intercept, interceptFrom, interceptSendToEndpoint } from './clauses/interceptors';
import { onCompletion } from './clauses/on-completion';
import { enrich } from './enrich';
import { errorHandling } from './errors';
import { parallelSettings } from './fan-out/options';
import { filter } from './filter';
import { pipeline, script, step, stop, validate } from './flow';
import { idempotentConsumer } from './idempotent';
import { loadBalance } from './load-balance';
import { log } from './log';
import { loop } from './loop';
import { marshal, unmarshal } from './marshal';
import { setBody, setExchangePattern, transform } from './message/body';
import { convertBodyTo, convertHeaderTo, convertSettings, convertVariableTo } from './message/convert';
import {
  removeHeader,
  removeHeaders,
  removeProperties,
  removeProperty,
  setHeader,
  setHeaders,
  setProperty,
} from './message/named-values';
import { removeVariable, setVariable, setVariables } from './message/variables';
import { multicast } from './multicast';
import { poll, pollEnrich } from './poll-enrich';
import { processStep } from './process';
import { dynamicRouter, recipientList, routingSlip } from './recipient-list';
import { resequence } from './resequence';
import { sort } from './sort';
import { split, splitSettings } from './split';
import { groupSettings } from './stored/watch';
import { threads } from './threads';
import { throttle } from './throttle';
import { delay, sample } from './timing';
import { to } from './to';
import { toD } from './to-dynamic';
import { transactionBeans } from './transactions/beans';
import { rollback } from './transactions/rollback';
import { policy, transacted } from './transactions/transacted';
import { wireTap } from './wire-tap';

/** The built-in steps and clauses, with the beans and settings that belong to them. */
export const steps = [
  aggregate,
  bean,
  choice,
  circuitBreaker,
  claimCheck,
  convertBodyTo,
  convertHeaderTo,
  convertSettings,
  convertVariableTo,
  delay,
  dynamicRouter,
  enrich,
  ...errorHandling,
  filter,
  groupSettings,
  idempotentConsumer,
  intercept,
  interceptFrom,
  interceptSendToEndpoint,
  loadBalance,
  log,
  loop,
  marshal,
  multicast,
  onCompletion,
  parallelSettings,
  pipeline,
  policy,
  poll,
  pollEnrich,
  processStep,
  recipientList,
  removeHeader,
  removeHeaders,
  removeProperties,
  removeProperty,
  removeVariable,
  resequence,
  rollback,
  routingSlip,
  sample,
  script,
  setBody,
  setExchangePattern,
  setHeader,
  setHeaders,
  setProperty,
  setVariable,
  setVariables,
  ...sharedBreakerSettings,
  sort,
  split,
  splitSettings,
  step,
  stop,
  threads,
  throttle,
  to,
  toD,
  transacted,
  ...transactionBeans,
  transform,
  unmarshal,
  validate,
  wireTap,
] as const;
