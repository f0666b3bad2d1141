import { startEngine } from '../../support/engine';
import { until } from '../../support/wait';

test('a route that writes over its own input is reported', async () => {
  const { logs } = await startEngine('<route><from uri="file:in?quietTime=0"/><to uri="file:in"/></route>', {
    files: { 'in/a.txt': 'a' },
  });
  const warnings = () => logs.filter(({ level }) => level === 'warn').map(({ message }) => message);
  await until(() => warnings().length > 0);
  expect(warnings()).toEqual([expect.stringContaining('in/a.txt keeps changing while it is handled')]);
});
