import type * as OpenTelemetry from '@opentelemetry/api';
import type { Awaitable } from '../base/awaitable';
import { toError } from '../base/errors';
import type { Logger } from '../base/logger';
import { packageVersion } from '../base/package-folder';
import { requirePeer } from '../base/peer';
import { maskSecrets } from '../base/secrets';
import type { Instrumentation } from './load/site';
import type { Exchange } from './message/exchange';
import type { EngineContext, RouteHooks, StepInfo } from './plugin/context';
import type { Processor } from './plugin/contracts';
import type { RunningRoute } from './run/route';
import { watched } from './run/timed';
import { counts } from './status/counts';

/** Where every copy of the API keeps what the host has registered. Looking there spares loading the package. */
const REGISTERED = Symbol.for('opentelemetry.js.api.1');

const HEADERS: OpenTelemetry.TextMapGetter<Exchange> = {
  keys: ({ headers }) => [...headers].map(([name]) => name),
  get({ headers }, name) {
    const value = headers.get(name);
    return typeof value === 'string' ? value : undefined;
  },
};

/** A span for each input, from its arrival to its acknowledgement; under it one for each step and each called route. */
class Spans implements Instrumentation {
  readonly #tracer: OpenTelemetry.Tracer;
  /** By the id of the exchange. */
  readonly #inputs = new Map<string, OpenTelemetry.Span>();

  constructor(private readonly api: typeof OpenTelemetry) {
    this.#tracer = api.trace.getTracer('guanaco', packageVersion());
  }

  readonly onEngine = ({ events$ }: EngineContext): void => {
    events$.subscribe((event) => {
      if (!('milliseconds' in event)) return;
      const span = this.#inputs.get(event.exchangeId);
      this.#inputs.delete(event.exchangeId);
      if (span) this.#end(span, 'error' in event ? event.error : undefined);
    });
  };

  readonly onRoute = (route: RunningRoute, hooks: RouteHooks, engine: EngineContext): void => {
    const { SpanKind } = this.api;
    const all = engine.service(counts);
    hooks.wrapRoute((steps) => (exchange) => {
      const parent = this.#parentOf(exchange, route);
      const isInput = all.isInputOf(route.id, exchange);
      const attributes = {
        'guanaco.route.id': route.id,
        'guanaco.exchange.id': exchange.id,
        ...(isInput && { 'guanaco.input': all.underWay.get(exchange.id)?.input }),
      };
      // A transaction that lost a conflict runs its input again.
      const span =
        (isInput && this.#inputs.get(exchange.id)) ||
        this.#tracer.startSpan(route.id, { kind: isInput ? SpanKind.CONSUMER : SpanKind.INTERNAL, attributes }, parent);
      if (isInput) this.#inputs.set(exchange.id, span);
      return this.#run(steps, exchange, this.api.trace.setSpan(parent, span), isInput ? undefined : span);
    });
  };

  readonly wrapStep = (processor: Processor, { id, name, label }: StepInfo, route: RunningRoute): Processor => {
    const attributes = { 'guanaco.route.id': route.id, 'guanaco.step.id': id, 'guanaco.step.label': label };
    return (exchange) => {
      const parent = (exchange.traceContext as OpenTelemetry.Context | undefined) ?? this.api.ROOT_CONTEXT;
      const span = this.#tracer.startSpan(`${name} ${id}`, { attributes }, parent);
      return this.#run(processor, exchange, this.api.trace.setSpan(parent, span), span);
    };
  };

  /** A source that is polled runs in the context of whoever started the engine, which has nothing to do with its inputs. */
  #parentOf(exchange: Exchange, { consumer }: RunningRoute): OpenTelemetry.Context {
    const { context, propagation, trace, ROOT_CONTEXT } = this.api;
    if (exchange.traceContext) return exchange.traceContext as OpenTelemetry.Context;
    const around = consumer.take ? ROOT_CONTEXT : context.active();
    return trace.getSpan(around) ? around : propagation.extract(around, exchange, HEADERS);
  }

  /** The context travels on the exchange, like its transaction, and is made active for what beans and drivers record. */
  #run(
    work: Processor,
    exchange: Exchange,
    context: OpenTelemetry.Context,
    ends?: OpenTelemetry.Span,
  ): Awaitable<void> {
    const outer = exchange.traceContext;
    exchange.traceContext = context;
    return watched(
      () => this.api.context.with(context, work, undefined, exchange),
      (failure) => {
        if (!ends) return;
        exchange.traceContext = outer;
        this.#end(ends, failure);
      },
    );
  }

  #end(span: OpenTelemetry.Span, failure: Error | undefined): void {
    if (failure) {
      span.setAttribute('error.type', failure.name);
      span.setStatus({ code: this.api.SpanStatusCode.ERROR, message: maskSecrets(failure.message) });
    }
    span.end();
  }
}

/** Nothing, and so no cost, unless the host has registered a tracer provider by now. */
export function spansIfWanted(projectFolder: string, logger: Logger): Instrumentation[] {
  if (!(globalThis as { [REGISTERED]?: { trace?: unknown } })[REGISTERED]?.trace) return [];
  try {
    return [new Spans(requirePeer<typeof OpenTelemetry>('@opentelemetry/api', 'recording spans', projectFolder))];
  } catch (error) {
    logger.warn({ err: error }, toError(error).message);
    return [];
  }
}
