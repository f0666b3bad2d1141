import { stockStrategies } from '../../beans/aggregation/stock-strategies';
import { choice } from '../../steps/choice';
import { parallelSettings } from '../../steps/fan-out/options';
import { filter } from '../../steps/filter';
import { pipeline, script, step, stop, validate } from '../../steps/flow';
import { setBody, setExchangePattern, transform } from '../../steps/message/body';
import {
  removeHeader,
  removeHeaders,
  removeProperties,
  removeProperty,
  setHeader,
  setHeaders,
  setProperty,
} from '../../steps/message/named-values';
import { multicast } from '../../steps/multicast';
import { split } from '../../steps/split';

export const patternsList = [
  ...stockStrategies,
  parallelSettings,
  choice,
  filter,
  pipeline,
  script,
  step,
  stop,
  validate,
  setBody,
  setExchangePattern,
  transform,
  removeHeader,
  removeHeaders,
  removeProperties,
  removeProperty,
  setHeader,
  setHeaders,
  setProperty,
  multicast,
  split,
] as const;
