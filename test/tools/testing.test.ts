import { createTestEngine } from '../../src/testing';
import { listFiles, scratch } from '../support/folders';

const files = {
  'dao-config.yaml': 'url: postgres://127.0.0.1:1/never\nentities: { Quote: { price: int } }',
  'routes/a.xml': `<routes><route>
    <from uri="file:data/inbox?delete=true"/>
    <to uri="kafka://prices?brokers=x"/>
    <to uri="dao:Quote"/>
    <to uri="file:data/outbox"/>
  </route></routes>`,
};
const replace = { 'file:data/inbox': 'direct:in', 'kafka:*': 'mock:prices', 'file:data/outbox': 'mock:out' };

test('replaces endpoints with mocks that record and answer, and keeps rows in a scratch database', async () => {
  const folder = scratch(files);
  const engine = await createTestEngine({ folder, replace });
  await engine.start();
  engine.mock('prices').reply((exchange) => ({ price: exchange.text().length }));

  await engine.send('direct:in', Buffer.from('hinge'), { customer: 7 });
  expect(await engine.mock('prices').received(1)).toMatchObject([{ body: 'hinge', headers: { customer: 7 } }]);
  expect(engine.mock('mock:out').bodies).toEqual([{ price: 5 }]);

  engine.mock('prices').reply(() => Promise.reject(new Error('sold out')));
  await expect(engine.send('direct:in', 'bolt')).rejects.toThrow('sold out');
  await expect(engine.mock('out').received(2, { timeout: 1 })).rejects.toThrow('mock:out received 1 of 2 messages');
  expect(await (await engine.getDaoFactory()).getDao('Quote').count()).toBe(1);
  await engine.stop();
  expect(listFiles(folder)).toEqual(Object.keys(files));
});

test('refuses a replacement that no route uses, because the real endpoint would stay', async () => {
  const slip = { 'kafka:*': 'mock:prices', 'file:data/outbx': 'mock:out' };
  await expect(createTestEngine({ folder: scratch(files), replace: slip })).rejects.toThrow(
    'did you mean file:data/outbox?',
  );
});
