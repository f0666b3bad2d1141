import { stockRepository } from '../../beans/aggregation/local-repository';
import { stockStrategies } from '../../beans/aggregation/stock-strategies';
import { aggregate } from '../../steps/aggregate';
import { choice } from '../../steps/choice';
import { parallelSettings } from '../../steps/fan-out/options';
import { filter } from '../../steps/filter';
import { pipeline, script, step, stop, validate } from '../../steps/flow';
import { setBody, setExchangePattern, transform } from '../../steps/message/body';
import { convertBodyTo, convertHeaderTo, convertVariableTo } from '../../steps/message/convert';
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
import { split, splitSettings } from '../../steps/split';
import { groupSettings } from '../../steps/stored/watch';

export const patternsList = [
  stockRepository,
  ...stockStrategies,
  aggregate,
  choice,
  parallelSettings,
  filter,
  pipeline,
  step,
  stop,
  validate,
  script,
  setBody,
  transform,
  setExchangePattern,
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
  splitSettings,
  split,
  groupSettings,
] as const;
