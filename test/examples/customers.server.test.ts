// These need curl, and some PostgreSQL.
import fs from 'node:fs';
import path from 'node:path';
import { freshPostgres } from '../support/databases';
import { runCustomer, runCustomerOrder } from './customers';

test('the Customer example runs on PostgreSQL', async () => {
  const database = await freshPostgres();
  await runCustomer([], database.url);
  expect(await database.query('select zip_code from customers order by id')).toEqual([
    { zip_code: '01067' },
    { zip_code: null },
  ]);
});

describe('the Customer/Order example works through curl', () => {
  test.each([
    ['files', 'data/Order/3.xml'],
    ['repository', 'data/Orders.xml'],
    ['sql', '.guanaco/guanaco.db'],
  ])('on the %s store', async (STORE, file) => {
    expect(fs.existsSync(path.join(await runCustomerOrder({ STORE }), file))).toBe(true);
  });

  test('on PostgreSQL', async () => {
    const database = await freshPostgres();
    await runCustomerOrder({ DATABASE_URL: database.url });
    expect(await database.query('select freight from orders')).toEqual([{ freight: '9.90' }]);
  });
});
