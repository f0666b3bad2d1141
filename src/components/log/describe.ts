import { DataError } from '../../base/errors';
import { isSecretName, maskSecrets } from '../../base/secrets';
import { isAsyncIterable } from '../../base/values';
import { byteSizeOf } from '../../engine/message/content';
import type { Exchange } from '../../engine/message/exchange';
import { plainText } from '../../engine/message/text-of';
import { option, type Options } from '../../engine/plugin/options';

const ALWAYS_SAFE = 'a body can always be read again, and is shown up to maxChars';

export const describeOptions = {
  showAll: option.boolean('Shows every part.').default(false),
  showExchangeId: option.boolean("Shows the exchange's id.").default(false),
  showRouteId: option.boolean("Shows the route's id.").default(false),
  showExchangePattern: option.boolean('Shows whether a reply is expected.').default(false),
  showProperties: option.boolean('Shows the properties.').default(false),
  showAllProperties: option.boolean('The same as `showProperties`.').default(false),
  showVariables: option.boolean('Shows the variables.').default(false),
  showHeaders: option.boolean('Shows the headers.').default(false),
  showBodyType: option.boolean('Shows what kind of value the body is.').default(true),
  showBody: option.boolean('Shows the body.').default(true),
  showException: option.boolean('Shows the error that is being handled.').default(false),
  showCaughtException: option.boolean('The same as `showException`.').default(false),
  showStackTrace: option.boolean("Adds that error's stack trace.").default(false),
  plain: option.boolean('Shows nothing but the body.').default(false),
  multiline: option.boolean('Puts each part on a line of its own.').default(false),
  skipBodyLineSeparator: option.boolean("Leaves out the body's line breaks.").default(true),
  maxChars: option.integer('Cuts each part at this length.', { min: 1 }).default(10_000),
  showStreams: option.ignored(ALWAYS_SAFE),
  showCachedStreams: option.ignored(ALWAYS_SAFE),
  showFiles: option.ignored(ALWAYS_SAFE),
  showFuture: option.ignored('a body is never a promise'),
  showOut: option.ignored('there is no out message'),
  style: option.ignored('there is one layout, and multiline'),
  logMask: option.ignored('passwords are always hidden'),
};
type DescribeOptions = Options<typeof describeOptions>;

/** Bodies larger than this are not read just to be logged. */
const LARGEST_SHOWN = 1 << 20;

/** The body as text, or in words what it is if it cannot be shown. */
export function bodyText(exchange: Exchange): string {
  const { body } = exchange;
  const size = byteSizeOf(body);
  if (body === null) return '[Body is null]';
  if (isAsyncIterable(body)) return '[a stream of records]';
  if (size !== undefined && size > LARGEST_SHOWN) return `[${size} bytes]`;
  try {
    return exchange.text();
  } catch (error) {
    if (error instanceof DataError) return `[${size ?? 'some'} bytes that are not text]`;
    throw error;
  }
}

function typeName(body: unknown): string {
  return body === null ? 'null' : ((Object(body) as object).constructor?.name ?? 'Object');
}

function namedValues(values: Iterable<[string, unknown]>): string {
  return plainText(new Map(Array.from(values, ([name, value]) => [name, isSecretName(name) ? '***' : value])));
}

/** An exchange in the layout of Camel's log: component. */
export function describeExchange(exchange: Exchange, options: DescribeOptions): string {
  const { exception } = exchange;
  const body = (): string =>
    options.skipBodyLineSeparator ? bodyText(exchange).replace(/\r?\n/g, '') : bodyText(exchange);
  const cut = (text: string): string =>
    maskSecrets(text.length > options.maxChars ? `${text.slice(0, options.maxChars)}...` : text);
  if (options.plain) return cut(body());
  const parts: [label: string, wanted: boolean, text: () => string | undefined][] = [
    ['Id', options.showExchangeId, () => exchange.id],
    ['RouteId', options.showRouteId, () => exchange.routeId],
    ['ExchangePattern', options.showExchangePattern, () => exchange.pattern],
    ['Properties', options.showProperties || options.showAllProperties, () => namedValues(exchange.properties)],
    ['Variables', options.showVariables, () => namedValues(exchange.variables)],
    ['Headers', options.showHeaders, () => namedValues(exchange.headers)],
    ['BodyType', options.showBodyType, () => typeName(exchange.body)],
    ['Body', options.showBody, body],
    [
      'Exception',
      options.showException || options.showCaughtException,
      () => exception && (options.showStackTrace ? exception.stack : plainText(exception)),
    ],
  ];
  const shown = parts.flatMap(([label, wanted, text]) => {
    const value = wanted || options.showAll ? text() : undefined;
    return value === undefined ? [] : `${label}: ${cut(value)}`;
  });
  return options.multiline ? `Exchange[\n  ${shown.join('\n  ')}\n]` : `Exchange[${shown.join(', ')}]`;
}
