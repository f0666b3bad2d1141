import { freshDatabase } from '../support/databases';
import { tcpProxy } from '../support/tcp-proxy';
import { until } from '../support/wait';
import { served } from './served';

test.each(['postgres', 'mariadb'] as const)('an idle engine is not ready while %s is out', async (kind) => {
  const proxy = await tcpProxy((await freshDatabase[kind]()).url);
  const { ask, json } = await served({
    'dao-config.yaml': `url: ${proxy.url}\nentities:\n  Invoice:\n    number: int\n`,
    'application.properties': kind === 'postgres' ? 'guanaco.failed.store=postgres' : '',
    'routes/main.xml': '<routes><route><from uri="file:in"/><to uri="dao:Invoice?operation=create"/></route></routes>',
  });
  expect((await ask('/health/ready')).status).toBe(200);
  expect((await json('/console/api/status')).failedMessages).toBe(0);

  proxy.down();
  const { status, text } = await ask('/health/ready');
  expect([status, JSON.parse(text).problems[0].resource]).toEqual([503, expect.stringContaining(`:${proxy.port}/`)]);
  for (const path of ['/health/live', '/metrics', '/console/api/status']) expect((await ask(path)).status).toBe(200);

  proxy.up();
  await until(async () => (await ask('/health/ready')).status === 200);
});
