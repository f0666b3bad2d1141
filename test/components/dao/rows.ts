import { setOrigin } from '../../../src/base/record-origin';
import { route, startShop, to } from './shop';

const split = (steps: string, options = '') => `<split ${options}><simple>\${body}</simple>${steps}</split>`;
const rows = (names: string) =>
  [...names].map((name, index) => setOrigin({ name: name.trim() }, { file: 'in.csv', line: index + 2 }));

/** How rows that come one by one, and rows that are refused, fare on a store. `store` names an empty one each time. */
export function rowTests(store: () => string | Promise<string>) {
  test('the parts of a split are all stored, in order, and seen by the next step', async () => {
    const { engine, stored } = await startShop(route(split(to('dao:Firm')) + to('dao:Firm?operation=count')), {
      store: await store(),
    });
    const names = Array.from({ length: 5200 }, (_, n) => `F${n}`);
    expect(
      await engine.request(
        'direct:in',
        names.map((name) => ({ name })),
      ),
    ).toBe(5200);
    expect(await stored('Firm', 'name')).toEqual(names);
  });

  test('a part that the store refuses fails the whole input, and is named by its line', async () => {
    const { engine, stored } = await startShop(route(split(to('dao:Firm'))), { store: await store() });
    await expect(engine.send('direct:in', rows('ABAC'))).rejects.toThrow('in.csv:4: Firm');
    expect(await stored('Firm', 'name')).toEqual([]);
  });

  test('rows that refer to each other keep their order', async () => {
    const line = (body: { id: number }) => ({ order: body.id, price: 1 });
    const { engine, stored } = await startShop(route(split(to('dao:Order') + to('bean:line') + to('dao:OrderLine'))), {
      beans: { line },
      store: await store(),
    });
    await engine.send('direct:in', [{ id: 7 }, { id: 8 }, { id: 9 }]);
    expect(await stored('OrderLine', 'order')).toEqual([7, 8, 9]);
  });

  const caught = `<doTry>${to('dao:Firm')}<doCatch><exception>java.lang.Exception</exception>${to('bean:seen')}</doCatch></doTry>`;
  const handler = `<onException><exception>java.lang.Exception</exception><handled><constant>true</constant></handled>${to('bean:seen')}</onException>`;

  test.each([
    ['doTry', route(split(caught))],
    ['doTry in a parallel split', route(split(caught, 'parallelProcessing="true"'))],
    ['onException', handler + route(split(to('dao:Firm')))],
    [
      "a calling route's doTry",
      route(split(caught.replace('dao:Firm', 'direct:store'))) + route(to('dao:Firm'), 'direct:store'),
    ],
    ['the option rejects', route(to('dao:Firm?rejects=bean:seen'))],
    ['the option rejects in a split', route(split(to('dao:Firm?rejects=bean:seen')))],
  ])('with %s, bad rows go elsewhere and the rest are kept', async (_, routes) => {
    const { engine, stored, seen } = await startShop(routes, { store: await store() });
    await engine.send('direct:in', rows('AAB CBD'));
    expect(await stored('Firm', 'name')).toEqual(['A', 'B', 'C', 'D']);
    const causes = seen.map(
      ({ body, properties }) =>
        `${(properties.CamelExceptionCaught as Error).message.slice(0, 8)} ${(body as { name: string }).name}`,
    );
    expect(causes.sort()).toEqual(['in.csv:3 A', 'in.csv:5 ', 'in.csv:7 B']);
  });

  test('a caught failure undoes all of its message, and nothing before it', async () => {
    const { engine, stored } = await startShop(
      route(split(to('dao:Order')) + `<setBody><header>firms</header></setBody>` + caught),
      { store: await store() },
    );
    await engine.send('direct:in', [{ number: 1 }, { number: 2 }], { firms: rows('ABA') });
    expect([await stored('Order', 'number'), await stored('Firm', 'name')]).toEqual([[1, 2], []]);
  });
}
