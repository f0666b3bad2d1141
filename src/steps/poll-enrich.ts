import { OutageError, toError } from '../base/errors';
import type { AggregationStrategy } from '../beans/aggregation/strategy';
import { parseAddress } from '../engine/load/endpoint-uri';
import type { Exchange } from '../engine/message/exchange';
import type { Context } from '../engine/plugin/context';
import type { Delivery, Expression, Processor } from '../engine/plugin/contracts';
import { defineStep } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';
import { HaltedError } from '../engine/run/sleep';
import { acknowledgeWith } from '../engine/transactions/polled';
import type { EndpointUri } from '../model/uri';
import { checkedUri, compileAddress, isDynamic, noEndpoint } from './dynamic/address';
import { isInvalidEndpoint, lateEndpointOptions, skipInvalid, writtenText } from './dynamic/targets';
import { origins } from './origins';
import { finishMerge, strategyOf, strategyOptions } from './strategy';
import { sendOptions, withSendOptions } from './to';
import { textOf } from './values';

/** How long a poll without a limit waits under `--once`, in milliseconds. */
const ONCE_PATIENCE = 10_000;

type Fetch = (exchange: Exchange, timeout: number) => Promise<Delivery | undefined>;

async function fetchFrom(uri: EndpointUri | string, dynamic: boolean, context: Context): Promise<Fetch> {
  if (typeof uri === 'string' || !dynamic) {
    const poller = await context.poller(uri);
    return (_, timeout) => poller(timeout, context.halted);
  }
  if (['', 'seda', 'vm'].includes(uri.scheme)) context.service(origins).pollsAnyQueue = true;
  const address = await compileAddress(await checkedUri(uri, context), context);
  return async (exchange, timeout) => context.poll(await address(exchange), timeout, context.halted);
}

function fetchBy(expression: Expression, context: Context): Promise<Fetch> | Fetch {
  const text = writtenText(expression);
  if (text === undefined) {
    context.service(origins).pollsAnyQueue = true;
    return async (exchange, timeout) =>
      context.poll(textOf(await expression(exchange), exchange).trim() || noEndpoint(''), timeout, context.halted);
  }
  const uri = expression.language === 'simple' ? parseAddress(text) : undefined;
  return uri && isDynamic(uri) ? fetchFrom(uri, true, context) : fetchFrom(text, false, context);
}

/** Fetches one input, which from then on is acknowledged with the message. */
async function take(fetch: Fetch, timeout: number, exchange: Exchange, context: Context): Promise<Exchange | null> {
  const polled = await fetch(exchange, timeout >= 0 ? timeout : context.once ? ONCE_PATIENCE : Infinity);
  if (!polled) {
    if (context.halted.aborted) throw new HaltedError();
    if (timeout < 0) throw new OutageError(`nothing came for ${context.step.id} to poll`);
    return null;
  }
  // The input would wait for the queued copy, and the copy for the input.
  if (context.service(origins).areOne(exchange, polled.exchange)) await polled.done?.();
  else acknowledgeWith(context, exchange, polled);
  return polled.exchange;
}

const replacing: AggregationStrategy = {
  aggregate(old, polled) {
    if (!polled && old) old.body = null;
    return polled ?? old;
  },
};

const timeoutOption = option.duration('How long to wait: 0 not at all, and less than that for ever.');

export const pollEnrich = defineStep({
  name: 'pollEnrich',
  doc: 'Takes one input from an endpoint and merges it in. Without a strategy it replaces the message, or empties the body if none came.',
  options: {
    expression: option.expression("Gives the endpoint's URI.").required(),
    timeout: timeoutOption.default(-1),
    ...strategyOptions,
    aggregateOnException: option
      .boolean('Calls the strategy also after an error, which it finds in `oldExchange.exception`.')
      .default(false),
    ignoreInvalidEndpoint: option.boolean('Goes on, with a warning, if the endpoint cannot be made.').default(false),
    variableReceive: sendOptions.variableReceive,
    ...lateEndpointOptions,
  },
  async create(options, context) {
    const { timeout, aggregateOnException, ignoreInvalidEndpoint, variableReceive } = options;
    const strategy = strategyOf(options) ?? replacing;
    const fetch = await fetchBy(options.expression, context);
    const enrich: Processor = async (exchange) => {
      let polled: Exchange | null = null;
      try {
        polled = await take(fetch, timeout, exchange, context);
      } catch (error) {
        if (ignoreInvalidEndpoint && isInvalidEndpoint(error)) return skipInvalid(error, context);
        if (!aggregateOnException || strategy === replacing || error instanceof HaltedError) throw error;
        exchange.properties.set('CamelExceptionCaught', toError(error));
      }
      await finishMerge(strategy, exchange, await strategy.aggregate(exchange, polled));
    };
    return withSendOptions(enrich, { variableReceive }, context);
  },
});

export const poll = defineStep({
  name: 'poll',
  doc: 'Replaces the message with one input from an endpoint, as `pollEnrich` does without a strategy.',
  shorthand: 'uri',
  options: {
    uri: option.uri('The endpoint. `${...}` may stand in it, as in `toD`.').required(),
    timeout: timeoutOption.default('20s'),
    variableReceive: sendOptions.variableReceive,
  },
  async create({ uri, timeout, variableReceive }, context) {
    const fetch = await fetchFrom(uri, isDynamic(uri), context);
    const replace: Processor = async (exchange) =>
      finishMerge(
        undefined,
        exchange,
        await replacing.aggregate(exchange, await take(fetch, timeout, exchange, context)),
      );
    return withSendOptions(replace, { variableReceive }, context);
  },
});
