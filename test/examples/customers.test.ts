import { listFiles } from '../support/folders';
import { runCustomer } from './customers';

test('the Customer example runs on embedded SQLite', async () => {
  expect(listFiles(await runCustomer([]), '.guanaco')).toContain('guanaco.db');
});

test('the Customer example runs on object files', async () => {
  expect(listFiles(await runCustomer(['files.xml']), 'store/Customer')).toEqual(['.store.json', '1.xml', '2.xml']);
});
