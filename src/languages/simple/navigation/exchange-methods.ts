import { converterTo } from '../../../engine/message/convert';
import type { Exchange } from '../../../engine/message/exchange';
import type { Call, Methods } from './method';

/** The argument after a name is a default, or a type such as `String.class`; the third is always a type. */
function typed(value: unknown, call: Call, from: number): unknown {
  const rest = call.values.slice(from);
  const type = rest.find((item): item is string => typeof item === 'string' && /\.class$|^java\./.test(item));
  const found = value ?? rest.find((item) => item !== type);
  return type === undefined ? found : call.remembered(type, converterTo)(found, call.exchange);
}

/** Camel's `Exchange` and `Message` in one. They only read, and nothing else of the exchange can be reached. */
export const EXCHANGE_METHODS: Methods<Exchange> = {
  getIn: (exchange) => exchange,
  getMessage: (exchange) => exchange,
  getExchange: (exchange) => exchange,
  getBody: ({ body }, call) => (call.has(0) ? call.remembered(call.text(0), converterTo)(body, call.exchange) : body),
  getHeader: ({ headers }, call) => typed(headers.get(call.text(0)), call, 1),
  getHeaders: ({ headers }) => headers.copy(),
  hasHeaders: ({ headers }) => headers.size > 0,
  getProperty: ({ properties }, call) => typed(properties.get(call.text(0)), call, 1),
  getProperties: ({ properties }) => new Map(properties),
  getAllProperties: ({ properties }) => new Map(properties),
  getVariable: ({ variables }, call) => typed(variables.get(call.text(0)), call, 1),
  getVariables: ({ variables }) => new Map(variables),
  getException: ({ exception }) => exception,
  getExchangeId: ({ id }) => id,
  getMessageId: ({ id }) => id,
  getFromRouteId: ({ fromRouteId }) => fromRouteId,
  getPattern: ({ pattern }) => pattern,
  getCreated: ({ created }) => created,
  isTransacted: ({ transaction }) => transaction !== undefined,
};
