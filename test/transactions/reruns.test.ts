import { defineComponent, option } from '../../src';
import { deadLetters } from '../../src/engine/dead-letters/service';
import { EncodedContent } from '../../src/engine/message/content';
import { ConflictError } from '../../src/tx/errors';
import { startEngine } from '../support/engine';
import { until } from '../support/wait';

test('a transaction that runs again after a conflict begins with the variables that it first had', async () => {
  let conflicts = 2;
  const lose = () => {
    if (conflicts-- > 0) throw new ConflictError('lost');
  };
  const { engine } = await startEngine(
    `<route><from uri="direct:in"/><transacted/>
      <setVariable name="lines"><simple>\${variable.lines}\${body};</simple></setVariable>
      <to uri="bean:lose"/><setBody><simple>\${variable.lines}</simple></setBody></route>`,
    { beans: { lose } },
  );
  expect(await engine.request('direct:in', 'line')).toBe('line;');
});

test.each(['body', 'source'])('a failed message is retried in the charset that its %s named', async (namer) => {
  const bytes = Buffer.from('öß', 'latin1');
  const once = defineComponent({
    name: 'once',
    doc: 'Gives one message, and sets it aside.',
    path: 'name',
    options: { name: option.text('Any.') },
    consumer: {
      create: (_, context) => ({
        async start() {
          const exchange = context.createExchange(namer === 'body' ? new EncodedContent(bytes, 'ISO-8859-1') : bytes);
          if (namer === 'source') exchange.properties.set('CamelCharsetName', 'ISO-8859-1');
          await context
            .service(deadLetters)
            .add({ exchange: Object.assign(exchange, { fromRouteId: 'in' }), error: new Error('refused') });
        },
      }),
    },
  });
  const { engine, bodies } = await startEngine('<route id="in"><from uri="once:x"/><to uri="bean:seen"/></route>', {
    plugins: [once],
  });
  await engine.failed.retry((await engine.failed.list())[0].id);
  await until(async () => (await engine.failed.list()).every(({ retrying }) => !retrying));
  expect(bodies).toEqual(['öß']);
});
