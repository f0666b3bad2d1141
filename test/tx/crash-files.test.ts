import { createEngine } from '../../src';
import { listFiles, scratch } from '../support/folders';
import { killsAtEveryStep } from './crash/every-step';
import { startNode } from './crash/ledger';

describe('files alone', () => killsAtEveryStep(0, async () => []));

test.each([
  { point: 'commit:checked' },
  { point: 'commit:decided' },
  ...[1, 2, 3, 4].map((nth) => ({ point: 'finish:action', nth })),
])('idempotent keys and the DAO file store commit as one through a kill at $point $nth', async (plan) => {
  const folder = scratch({
    'dao-config.yaml': 'store: files\nentities: { Entry: { name: string } }',
    'routes/main.xml': `<route><from uri="file:in?quietTime=0"/>
      <idempotentConsumer><simple>\${body}</simple><to uri="dao:Entry"/><to uri="file:out"/></idempotentConsumer></route>`,
    ...{ 'in/1': '<entry name="a"/>', 'in/2': '<entry name="a"/>', 'in/3': '<entry name="b"/>' },
  });
  expect(await startNode(folder, plan).ended).toBe('SIGKILL');
  const engine = await createEngine({ folder });
  await engine.start();
  await engine.idle();
  const entries = await engine.request<{ name: string }[]>('dao:Entry?operation=findAll').finally(() => engine.stop());
  expect(entries.map(({ name }) => name).sort()).toEqual(['a', 'b']);
  expect([listFiles(folder, 'out').length, listFiles(folder, 'in')]).toEqual([2, ['.camel/1', '.camel/2', '.camel/3']]);
});
