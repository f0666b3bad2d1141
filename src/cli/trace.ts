import { toError } from '../base/errors';
import { isSecretName } from '../base/secrets';
import { bodyText } from '../components/log/describe';
import type { Instrumentation } from '../engine/load/site';
import type { Exchange } from '../engine/message/exchange';
import { plainText } from '../engine/message/text-of';

const SHOWN = 200;
/** Set by every send, and so no news. */
const NOISE = new Set(['CamelToEndpoint']);

interface State {
  readonly body: unknown;
  readonly values: Readonly<Record<string, ReadonlyMap<string, unknown>>>;
}

function stateOf({ body, headers, properties, variables }: Exchange): State {
  return { body, values: { header: new Map(headers), property: new Map(properties), variable: new Map(variables) } };
}

function short(text: string): string {
  const line = text
    .slice(0, SHOWN * 10)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > SHOWN ? `${line.slice(0, SHOWN)}...` : line;
}

function changesSince(before: State, exchange: Exchange): string[] {
  const after = stateOf(exchange);
  const changes = Object.entries(after.values).flatMap(([kind, now]) => {
    const then = before.values[kind];
    const set = [...now].filter(
      ([name, value]) => !NOISE.has(name) && !(then.has(name) && Object.is(then.get(name), value)),
    );
    return [
      ...set.map(([name, value]) => `${kind} ${name} = ${isSecretName(name) ? '***' : short(plainText(value))}`),
      ...[...then.keys()].filter((name) => !now.has(name)).map((name) => `${kind} ${name} removed`),
    ];
  });
  if (after.body !== before.body) changes.push(`body = ${short(bodyText(exchange))}`);
  return exchange.stopped ? [...changes, 'stopped'] : changes;
}

/** `--trace`: logs what each message enters a route with, and what each step changes. */
export const tracing: Instrumentation = {
  onRoute({ id: route, outline }, hooks, { logger }) {
    const say = (exchange: Exchange, step: string, text: string): void =>
      logger.info({ route, step, exchangeId: exchange.id }, `#${parseInt(exchange.id.split('-')[1], 16)} ${text}`);

    hooks.wrapRoute((steps) => (exchange) => {
      say(exchange, outline.id, `from ${outline.label}: body = ${short(bodyText(exchange))}`);
      return steps(exchange);
    });
    hooks.wrapSteps((processor, { id, name, label, children }) => async (exchange) => {
      const title = `${name} ${label}`.trim();
      // The steps inside tell what changes.
      if (children.length > 0) say(exchange, id, title);
      const before = stateOf(exchange);
      try {
        await processor(exchange);
      } catch (error) {
        say(exchange, id, `${title}: failed: ${toError(error).message}`);
        throw error;
      }
      if (children.length === 0)
        say(exchange, id, `${title}: ${changesSince(before, exchange).join('; ') || 'no change'}`);
    });
  },
};
