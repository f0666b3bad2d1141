import { stockRepository } from '../../beans/aggregation/local-repository';
import { stockStrategies } from '../../beans/aggregation/stock-strategies';
import { fileIdempotentRepository } from '../../beans/idempotent/file';
import { memoryIdempotentRepository } from '../../beans/idempotent/memory';
import { seda } from '../../components/seda';
import { aggregate } from '../../steps/aggregate';
import { choice } from '../../steps/choice';
import { circuitBreaker } from '../../steps/circuit-breaker';
import { claimCheck } from '../../steps/claim-check';
import { intercept, interceptFrom, interceptSendToEndpoint } from '../../steps/clauses/interceptors';
import { onCompletion } from '../../steps/clauses/on-completion';
import { enrich } from '../../steps/enrich';
import { parallelSettings } from '../../steps/fan-out/options';
import { filter } from '../../steps/filter';
import { pipeline, script, step, stop, validate } from '../../steps/flow';
import { idempotentConsumer } from '../../steps/idempotent';
import { loadBalance } from '../../steps/load-balance';
import { loop } from '../../steps/loop';
import { setBody, setExchangePattern, transform } from '../../steps/message/body';
import { convertBodyTo, convertHeaderTo, convertSettings, convertVariableTo } from '../../steps/message/convert';
import {
  removeHeader,
  removeHeaders,
  removeProperties,
  removeProperty,
  setHeader,
  setHeaders,
  setProperty,
} from '../../steps/message/named-values';
import { removeVariable, setVariable, setVariables } from '../../steps/message/variables';
import { multicast } from '../../steps/multicast';
import { poll, pollEnrich } from '../../steps/poll-enrich';
import { dynamicRouter, recipientList, routingSlip } from '../../steps/recipient-list';
import { resequence } from '../../steps/resequence';
import { sort } from '../../steps/sort';
import { split, splitSettings } from '../../steps/split';
import { groupSettings } from '../../steps/stored/watch';
import { threads } from '../../steps/threads';
import { throttle } from '../../steps/throttle';
import { delay, sample } from '../../steps/timing';
import { toD } from '../../steps/to-dynamic';
import { wireTap } from '../../steps/wire-tap';

export const patternsList = [
  stockRepository,
  ...stockStrategies,
  fileIdempotentRepository,
  memoryIdempotentRepository,
  seda,
  aggregate,
  choice,
  circuitBreaker,
  claimCheck,
  intercept,
  interceptFrom,
  interceptSendToEndpoint,
  onCompletion,
  enrich,
  parallelSettings,
  filter,
  pipeline,
  step,
  stop,
  validate,
  script,
  idempotentConsumer,
  loadBalance,
  loop,
  setBody,
  transform,
  setExchangePattern,
  convertSettings,
  convertBodyTo,
  convertHeaderTo,
  convertVariableTo,
  setHeader,
  setHeaders,
  setProperty,
  removeHeader,
  removeProperty,
  removeHeaders,
  removeProperties,
  setVariable,
  setVariables,
  removeVariable,
  multicast,
  pollEnrich,
  poll,
  recipientList,
  routingSlip,
  dynamicRouter,
  resequence,
  sort,
  splitSettings,
  split,
  groupSettings,
  threads,
  throttle,
  delay,
  sample,
  toD,
  wireTap,
] as const;
