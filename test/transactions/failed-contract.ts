import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { defineComponent, type Exchange, option } from '../../src';
import { deadLetters } from '../../src/engine/dead-letters/service';
import { startEngine } from '../support/engine';
import { listFiles } from '../support/folders';
import { until } from '../support/wait';

export const ROUTE = `<route id="orders"><from uri="file:in?quietTime=0&amp;sortBy=file:name&amp;delay=20"/>
  <filter><simple>\${body} startsWith 'bad'</simple>
    <throwException id="check" exceptionType="java.lang.IllegalStateException" message="refused"/></filter>
  <to uri="file:out"/></route>`;

/** What every store of failed messages must do. `settings` gives the project files that choose the store. */
export function failedMessageContract(settings: () => Promise<Record<string, string>>) {
  test('a failed file keeps its bytes, route, step, cause and time, and can be retried from them', async () => {
    const bytes = randomBytes(2_500_000);
    let broken = true;
    const check = () => {
      if (broken) throw new Error('refused', { cause: new Error('no tariff at postgres://app:hunter2@db/x') });
    };
    const { engine, folder } = await startEngine(
      `<route id="orders"><from uri="file:in?quietTime=0&amp;delay=20"/><process id="check" ref="check"/><to uri="file:out"/></route>`,
      { files: { ...(await settings()), 'in/a.bin': bytes }, beans: { check } },
    );
    await engine.idle();
    const [letter, ...more] = await engine.failed.list();
    expect([letter, more]).toMatchObject([
      {
        routeId: 'orders',
        step: { id: 'check' },
        input: 'in/a.bin',
        size: bytes.length,
        errors: [{ message: 'refused' }, { message: 'no tariff at postgres://app:***@db/x' }],
        file: { parkedAt: 'in/.error/a.bin' },
      },
      [],
    ]);
    expect(Date.now() - Date.parse(letter.time)).toBeLessThan(60_000);
    expect((await buffer(await engine.failed.body(letter.id))).equals(bytes)).toBe(true);

    fs.unlinkSync(`${folder}/in/.error/a.bin`);
    broken = false;
    const retries = await Promise.allSettled([engine.failed.retry(letter.id), engine.failed.retry(letter.id)]);
    expect(retries.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    await engine.idle();
    expect(fs.readFileSync(`${folder}/out/a.bin`).equals(bytes)).toBe(true);
    expect([await engine.failed.list(), listFiles(folder, 'in')]).toEqual([[], ['.camel/a.bin']]);
  });

  test('a message that was no file goes back into its route, until it gets through', async () => {
    const source = defineComponent({
      name: 'one',
      doc: 'Delivers one message.',
      path: 'name',
      options: { name: option.text('Unused.') },
      consumer: {
        create: (_, context) => ({
          start() {
            const exchange = context.createExchange({ total: 12 });
            exchange.headers.setAll({ customer: 'Acme', password: 'secret' });
            void context.route.deliver({
              exchange,
              failed: (error) => context.service(deadLetters).add({ exchange, error }),
            });
          },
        }),
      },
    });
    let calls = 0;
    const check = (exchange: Exchange) => {
      if (++calls > 2) return;
      exchange.body = 'changed';
      throw new Error(`failure ${calls}`);
    };
    const { engine, seen } = await startEngine(
      `<route><from uri="one:message"/><transacted/><process ref="check"/><to uri="bean:seen"/></route>`,
      { files: await settings(), beans: { check }, plugins: [source] },
    );
    await engine.idle();
    const [{ id }] = await engine.failed.list();
    await engine.failed.retry(id);
    await until(async () => (await engine.failed.show(id)).errors[0].message === 'failure 2');
    await engine.failed.retry(id);
    await until(async () => (await engine.failed.list()).length === 0);
    expect(seen.map(({ body, headers }) => [body, headers])).toEqual([[{ total: 12 }, { customer: 'Acme' }]]);
  });
}
