import fs from 'node:fs';
import path from 'node:path';
import { silentLogger } from '../../src/base/logger';
import { ModelService } from '../../src/dao';
import { useDatabase } from '../../src/dao/stores/sql/databases';
import type { SqlSettings } from '../../src/dao/stores/sql/settings';
import { parseDatabaseUrl } from '../../src/dao/stores/sql/url';
import { TransactionManager } from '../../src/tx/manager';
import type { TestDatabase } from '../support/databases';
import { repository, scratch } from '../support/folders';

const cleanUps: (() => Promise<unknown>)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** A database with a transaction manager of its own, as another process would have it. */
export function connect(url: string, settings: Partial<SqlSettings> = {}) {
  const projectFolder = scratch();
  const transactions = new TransactionManager({ folder: projectFolder });
  const address = parseDatabaseUrl(url, { projectFolder, notice: () => undefined });
  const { database, release } = useDatabase(
    { address, ...settings },
    { projectFolder, transactions, logger: silentLogger },
  );
  cleanUps.push(() => transactions.close().then(release));
  const query = (sql: string, ...values: unknown[]) => database.query(sql, values, transactions.current);
  const column = async (sql: string, ...values: unknown[]) =>
    (await query(sql, ...values)).rows.map((row) => Object.values(row)[0]);
  const begin = (xid = `guanaco-${Math.random()}`) => database.begin({ xid, suspended: [], readOnly: false });
  return { database, transactions, query, column, begin };
}

/** The DAO factory of a project with these files. */
export async function openProject(files: Record<string, string | Uint8Array>, classes: Record<string, unknown> = {}) {
  const folder = scratch(files);
  const logs: string[] = [];
  const log = (_: object, message: string) => void logs.push(message);
  const service = new ModelService({ folder, classes, logger: { ...silentLogger, info: log, warn: log } });
  cleanUps.push(() => service.stop());
  return { folder, logs, service, factory: await service.getFactory() };
}

/** The files of a project whose one master has these Hibernate classes. */
export function mapped(url: string, classes: string, properties: Record<string, string> = {}) {
  const settings = Object.entries(properties).map(([name, value]) => `<property name="${name}">${value}</property>`);
  return {
    'dao-config.xml': `<config><DaoFactory><DaoMaster class="rs.data.hibernate.HibernateDaoMaster">
      <property name="dbconfig-file">dbconfig.xml</property>
      <property name="hbmconfig-file">hibernate.cfg.xml</property>
    </DaoMaster></DaoFactory></config>`,
    'dbconfig.xml': `<dbconfig><datasource><property name="url">${url}</property></datasource></dbconfig>`,
    'hibernate.cfg.xml': `<hibernate-configuration><session-factory>${settings.join('')}<mapping resource="model.hbm.xml"/></session-factory></hibernate-configuration>`,
    'model.hbm.xml': `<hibernate-mapping>\n${classes}\n</hibernate-mapping>`,
  };
}

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** A promise that the test resolves. */
export function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

/** Fills a database with Guanaco's own tables in their first format. */
export async function loadFirstFormat(database: TestDatabase) {
  const script = fs.readFileSync(path.join(repository, 'test/fixtures/formats/sql-tables-1/tables.sql'), 'utf8');
  for (const statement of script.trim().split('\n')) await database.query(statement);
}
