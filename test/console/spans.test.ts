import { AsyncLocalStorage } from 'node:async_hooks';
import { context, propagation, ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { startEngine } from '../support/engine';

class RecordedSpan {
  ends = 0;
  status: unknown;
  constructor(
    readonly name: string,
    readonly options: { kind?: SpanKind; attributes?: Record<string, unknown> },
    readonly parent: RecordedSpan | undefined,
  ) {}
  get path(): string {
    return this.parent ? `${this.parent.path} > ${this.name}` : this.name;
  }
  setAttribute(name: string, value: unknown) {
    this.options.attributes = { ...this.options.attributes, [name]: value };
  }
  setStatus(status: unknown) {
    this.status = status;
  }
  end() {
    this.ends++;
  }
}

/** The least that a host sets up: a provider, a context manager and a propagator. */
function setUpTracing() {
  const spans: RecordedSpan[] = [];
  const storage = new AsyncLocalStorage();
  const startSpan = (name, options, parent) => {
    spans.push(new RecordedSpan(name, options, trace.getSpan(parent) as never));
    return spans.at(-1);
  };
  trace.setGlobalTracerProvider({ getTracer: () => ({ startSpan }) } as never);
  context.setGlobalContextManager({
    active: () => storage.getStore() ?? ROOT_CONTEXT,
    with: (inner, work, self, ...rest) => storage.run(inner, () => work.apply(self, rest)),
    disable: () => storage.disable(),
  } as never);
  propagation.setGlobalPropagator({
    extract(around, carrier, getter) {
      const remote = getter.get(carrier, 'traceparent');
      return remote ? trace.setSpan(around, new RecordedSpan(remote, {}, undefined) as never) : around;
    },
  } as never);
  return spans;
}
afterEach(() => [trace, context, propagation].forEach((api) => api.disable()));

const under = <T>(name: string, work: () => T) =>
  context.with(trace.setSpan(ROOT_CONTEXT, new RecordedSpan(name, {}, undefined) as never), work);

test('an input, its steps, a called route and a queue make one tree, whoever started the engine', async () => {
  const spans = setUpTracing();
  const active: string[] = [];
  const { engine } = await under('start-up', () =>
    startEngine(
      `<route id="in"><from uri="file:in?quietTime=0"/><to id="call" uri="direct:price"/><to id="queue" uri="seda:q"/></route>
       <route id="price"><from uri="direct:price"/><bean id="look" ref="look"/></route>
       <route id="later"><from uri="seda:q"/><log id="say" message="x"/></route>`,
      {
        files: { 'in/a': 'x' },
        beans: { look: async () => void active.push((trace.getActiveSpan() as never as RecordedSpan).name) },
      },
    ),
  );
  await engine.idle();
  expect(spans.map(({ path }) => path)).toEqual([
    'in',
    'in > to call',
    'in > to call > price',
    'in > to call > price > bean look',
    'in > to queue',
    'in > to queue > later',
    'in > to queue > later > log say',
  ]);
  expect(spans.map(({ ends }) => ends)).toEqual(spans.map(() => 1));
  expect(spans[0].options).toMatchObject({ kind: SpanKind.CONSUMER, attributes: { 'guanaco.input': 'in/a' } });
  expect(active).toEqual(['bean look']);
});

test('a failure marks its step and its input, without secrets', async () => {
  const spans = setUpTracing();
  const fail = () => {
    throw new TypeError('refused: password=hunter2');
  };
  const { engine } = await startEngine(
    '<route id="in"><from uri="file:in?quietTime=0"/><log message="x"/><bean ref="fail"/></route>',
    { files: { 'in/a': 'x' }, beans: { fail } },
  );
  await engine.idle();
  const failed = { code: SpanStatusCode.ERROR, message: 'refused: password=***' };
  expect(spans.map(({ status }) => status)).toEqual([failed, undefined, failed]);
  expect(spans[2].options.attributes).toMatchObject({ 'error.type': 'TypeError' });
});

test("a message joins the host's span, or else the one that its headers name", async () => {
  const spans = setUpTracing();
  const { engine } = await startEngine('<route id="a"><from uri="direct:a"/><log id="say" message="x"/></route>');
  await under('request', () => engine.send('direct:a', 'x'));
  await engine.send('direct:a', 'x', { TraceParent: 'remote' });
  expect(spans.map(({ path }) => path)).toEqual([
    'request > a',
    'request > a > log say',
    'remote > a',
    'remote > a > log say',
  ]);
});

test('an engine that was made before tracing was set up records nothing', async () => {
  const { engine } = await startEngine('<route><from uri="direct:a"/><log message="x"/></route>');
  const spans = setUpTracing();
  await engine.send('direct:a', 'x');
  expect(spans).toEqual([]);
});
