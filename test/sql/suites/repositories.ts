import type { AggregationRepository } from '../../../src/beans/aggregation/repository';
import type { IdempotentRepository } from '../../../src/beans/idempotent/repository';
import { defineStep } from '../../../src/engine/plugin/definitions';
import { transactions } from '../../../src/engine/transactions/service';
import type { TransactionManager } from '../../../src/tx/manager';
import type { TestDatabase } from '../../support/databases';
import { startEngine } from '../../support/engine';
import { gate, loadFirstFormat } from '../support';
import { withDataSource } from './endpoints';

const BEANS = `
  <bean id="ids" class="org.apache.camel.processor.idempotent.jdbc.JdbcMessageIdRepository">
    <constructor-arg ref="shop"/><constructor-arg value="orders"/></bean>
  <bean id="groups" class="org.apache.camel.processor.aggregate.jdbc.PostgresAggregationRepository">
    <property name="repositoryName" value="orders"/><property name="dataSource" ref="shop"/></bean>`;

/** An engine of its own on the database, and its two repositories. */
async function node(url: string) {
  let parts!: { ids: IdempotentRepository; groups: AggregationRepository; manager: TransactionManager };
  const grab = defineStep({
    name: 'grab',
    doc: 'Hands the repositories to the test.',
    options: {},
    async create(_, context) {
      parts = {
        ids: await context.bean('ids'),
        groups: await context.bean('groups'),
        manager: context.service(transactions),
      };
      return () => undefined;
    },
  });
  await startEngine(withDataSource(url, '<route><from uri="direct:in"/><grab/></route>', BEANS), { plugins: [grab] });
  return parts;
}

export function repositorySuite(fresh: () => Promise<TestDatabase>) {
  test('routes on two nodes drop repeats and fill one group between them', async () => {
    const { url } = await fresh();
    const join = '<bean id="join" class="org.apache.camel.processor.aggregate.GroupedBodyAggregationStrategy"/>';
    const routes = `<route><from uri="direct:in"/><transacted/>
      <idempotentConsumer idempotentRepository="ids"><simple>\${body}</simple>
        <aggregate aggregationStrategy="join" aggregationRepository="groups" completionSize="3">
          <correlationExpression><constant>all</constant></correlationExpression><to uri="bean:seen"/>
        </aggregate>
      </idempotentConsumer></route>`;
    const nodes = await Promise.all([1, 2].map(() => startEngine(withDataSource(url, routes, BEANS + join))));
    for (const [index, body] of ['a', 'a', 'b', 'b', 'a', 'c'].entries())
      await nodes[index % 2].engine.send('direct:in', body);
    await Promise.all(nodes.map(({ engine }) => engine.stop()));
    expect(nodes.flatMap(({ bodies }) => bodies)).toEqual([['a', 'b', 'c']]);
  });

  test("message ids go on from Camel's table, and may be of any length", async () => {
    const server = await fresh();
    await server.query(
      'create table CAMEL_MESSAGEPROCESSED (processorName varchar(255), messageId varchar(100), createdAt timestamp)',
    );
    await server.query(
      "insert into CAMEL_MESSAGEPROCESSED values ('orders', 'old', null), ('invoices', 'theirs', null)",
    );
    const { ids } = await node(server.url);
    const long = 'x'.repeat(5000);
    const added = [];
    for (const key of ['old', 'theirs', `${long}1`, `${long}2`, `${long}1`]) added.push(await ids.add(key));
    expect(added).toEqual([false, true, true, true, false]);
    await ids.remove('old');
    expect([await ids.contains('old'), await ids.contains(`${long}2`)]).toEqual([false, true]);
  });

  test.each([
    ['commits', false],
    ['rolls back', true],
  ])('adding an id waits for another node that %s', async (_, isNew) => {
    const { url } = await fresh();
    const [first, second] = await Promise.all([node(url), node(url)]);
    const added = gate();
    const holder = first.manager.create();
    await first.ids.add('order-1', holder);
    const waiting = second.manager.transaction('REQUIRED', async (transaction) => {
      await second.ids.contains('order-1', transaction);
      added.open();
      return [await second.ids.add('order-1', transaction), await second.ids.add('Order-1 ', transaction)];
    });
    await added.opened;
    await (isNew ? holder.rollback() : holder.commit());
    expect(await waiting).toEqual([isNew, true]);
  });

  test('nodes that change one group under its lock lose nothing', async () => {
    const server = await fresh();
    await loadFirstFormat(server);
    await server.query('delete from guanaco_decisions');
    const nodes = await Promise.all([node(server.url), node(server.url)]);
    const grow = ({ manager, groups }: (typeof nodes)[0]) =>
      manager.transaction('REQUIRED', async (transaction) => {
        await groups.lock('group-1', transaction!);
        await groups.lock('group-1', transaction!);
        const { size } = JSON.parse((await groups.get('group-1', transaction))!);
        await groups.set('group-1', JSON.stringify({ size: size + 1 }), transaction!);
      });
    await Promise.all(Array.from({ length: 20 }, (_, index) => grow(nodes[index % 2])));
    const [{ groups, manager }] = nodes;
    expect(await groups.get('group-1')).toBe('{"size":22}');
    expect([await groups.keys(''), await groups.keys('group_')]).toEqual([['group-1'], []]);
    await manager.transaction('REQUIRED', (transaction) => groups.delete('group-1', transaction!));
    expect(await groups.get('group-1')).toBeUndefined();
  });
}
