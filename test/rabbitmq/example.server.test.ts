import fs from 'node:fs';
import path from 'node:path';
import { startCli } from '../support/cli';
import { repository, scratch, writeFiles } from '../support/folders';
import { onBroker, RABBITMQ, uniqueName } from '../support/rabbitmq';
import { until } from '../support/wait';
import { numbered } from './support';

test('the example spreads orders over two workers', async () => {
  const [orders, invoices, ids] = [uniqueName(), uniqueName(), numbered(40)];
  const start = (routes: string) => {
    const folder = scratch();
    fs.cpSync(path.join(repository, 'examples/xslt-workers'), folder, { recursive: true });
    const queues = ['-p', `queue.orders=${orders}`, '-p', `queue.invoices=${invoices}`];
    return { folder, ...startCli(folder, ['run', routes, ...queues], { RABBITMQ_URL: RABBITMQ }) };
  };
  const workers = [start('routes/worker.yaml'), start('routes/worker.yaml')];
  await until(async () => (await onBroker((channel) => channel.assertQueue(orders))).consumerCount === 2);
  const office = start('routes/office.yaml');
  const sample = fs.readFileSync(path.join(office.folder, 'samples/order-1.xml'), 'utf8');
  writeFiles(
    office.folder,
    Object.fromEntries(ids.map((id) => [`inbox/${id}.xml`, sample.replace('id="1"', `id="${id}"`)])),
  );

  const invoice = (id: string) => path.join(office.folder, `outbox/${id}.xml`);
  await until(() => ids.every((id) => fs.existsSync(invoice(id))), 60_000);
  for (const { child } of [office, ...workers]) child.kill('SIGTERM');
  for (const id of ids)
    expect(fs.readFileSync(invoice(id), 'utf8')).toContain(`<invoice order="${id}" customer="Red Team" shirts="5"/>`);
  for (const { ended } of workers) expect((await ended).stderr).toMatch(/"[1-9]\d* messages? done, 0 failed/);
  expect((await office.ended).code).toBe(0);
}, 120_000);
