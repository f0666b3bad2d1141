import path from 'node:path';
import { silentLogger } from '../../src/base/logger';
import { readHibernate } from '../../src/dao/config/hibernate';
import { scratch } from '../support/folders';
import { mapped } from './support';

const ID = '<id name="id" type="long"/>';
const FILES = { 'dbconfig-file': 'dbconfig.xml', 'hbmconfig-file': 'hibernate.cfg.xml' };

async function read(files: Record<string, string | Uint8Array>, properties: Record<string, string> = FILES) {
  const projectFolder = scratch(files);
  const notices: string[] = [];
  const result = await readHibernate(
    { properties },
    {
      projectFolder,
      logger: { ...silentLogger, info: (_, message) => void notices.push(message) },
      expand: (text) => text.replace('$ENV{SECRET}', '0123'),
      locate: async (location) => path.join(projectFolder, location),
      customType: async () => undefined,
    },
  );
  return { ...result, notices: notices.join('\n') };
}

describe('settings', () => {
  test('dbconfig.xml overrides the master, and the master hibernate.cfg.xml', async () => {
    const { settings, notices } = await read(
      {
        ...mapped('', '', {
          'connection.url': 'jdbc:mysql://old/shop',
          'hibernate.connection.isolation': '8',
          show_sql: 'false',
          'hibernate.hbm2ddl.auto': 'none',
          'hibernate.c3p0.max_size': '20',
          'hibernate.c3p0.min_size': '5',
          'hibernate.c3p0.timeout': '300',
          'hibernate.jdbc.batch_size': '40',
          'hibernate.cache.provider_class': 'org.hibernate.cache.NoCacheProvider',
        }),
        'dbconfig.xml': `<dbconfig><property name="hibernate.hbm2ddl.auto">validate</property><datasource class="org.postgresql.xa.PGXADataSource">
        <property name="url">jdbc:postgresql://db/shop</property><property name="user">clerk</property><property name="password">$ENV{SECRET}</property>
      </datasource></dbconfig>`,
      },
      { ...FILES, 'hibernate.show_sql': 'true', 'hibernate.hbm2ddl.auto': 'update' },
    );
    expect(settings).toMatchObject({
      address: { kind: 'postgres', host: 'db', user: 'clerk', password: '0123' },
      isolation: 'SERIALIZABLE',
      showSql: true,
      schemaUpdate: 'validate',
      poolSize: 20,
      minIdle: 5,
      idleTimeoutMs: 300_000,
      batchSize: 40,
    });
    expect(notices).toBe('these Hibernate settings have no effect here: hibernate.cache.provider_class');
  });

  test('a data source may name its server in place of a URL', async () => {
    const properties = Object.entries({ serverName: 'db', port: 3307, databaseName: 'shop' }).map(
      ([name, value]) => `<property name="${name}">${value}</property>`,
    );
    const dbconfig = `<dbconfig><datasource class="com.mysql.cj.jdbc.MysqlXADataSource">${properties.join('')}</datasource></dbconfig>`;
    const { settings } = await read({ ...mapped('', ''), 'dbconfig.xml': dbconfig });
    expect(settings.address).toMatchObject({ kind: 'mysql', host: 'db', port: 3307, database: 'shop' });
  });

  test.each([
    [{ 'hibernate.connection.isolation': '3' }, 'must be 1, 2, 4, 8'],
    [{ 'hibernate.hbm2ddl.auto': 'drop' }, 'must be update, validate or none'],
    [{ 'hibernate.hbm2dll.auto': 'validate' }, 'did you mean hibernate.hbm2ddl.auto?'],
    [{ 'hibernate.c3p0.max_size': 'many' }, 'must be a whole number'],
    [{ 'hibernate.connection.datasource': 'java:comp/env/shop' }, 'no JNDI'],
    [{ 'hibernate.dialect': 'org.hibernate.dialect.PostgreSQLDialect' }, 'has no url'],
  ])('refuses %j with its place', async (properties, message) => {
    const reading = read(mapped('', '', properties), { 'hbmconfig-file': 'hibernate.cfg.xml' });
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toThrow(/hibernate.cfg.xml:1:\d+: /);
  });
});

describe('mappings', () => {
  test('a file in UTF-16 with CRLF and a DOCTYPE reads like any other', async () => {
    const text = `\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n<!DOCTYPE hibernate-mapping PUBLIC "-//Hibernate/Hibernate Mapping DTD 3.0//EN" "hibernate-mapping-3.0.dtd">\r
      <hibernate-mapping package="shop"><class name="KäuferDTO" batch-size="30">${ID}<property name="limit" type="java.math.BigDecimal"><column name="credit" precision="9" not-null="true"/></property></class></hibernate-mapping>`;
    const { entities, notices } = await read({ ...mapped('', ''), 'model.hbm.xml': Buffer.from(text, 'utf16le') });
    expect(entities).toMatchObject([
      { name: 'Käufer', table: 'KäuferDTO', javaClass: 'shop.KäuferDTO', generator: 'assigned' },
    ]);
    expect(entities[0].properties[1]).toMatchObject({
      type: 'decimal',
      column: 'credit',
      precision: 9,
      scale: 2,
      required: true,
    });
    expect(notices).toContain('batch-size on <class>');
  });

  test.each([
    ['identity', 'native'],
    ['hilo', 'native'],
    ['org.hibernate.id.enhanced.SequenceStyleGenerator', 'native'],
    ['uuid2', 'uuid'],
    ['assigned', 'assigned'],
  ])('the generator %s is %s', async (name, generator) => {
    const { entities } = await read(
      mapped('', `<class name="Team"><id name="id"><generator class="${name}"/></id></class>`),
    );
    expect(entities[0].generator).toBe(generator);
  });

  test.each([
    ['<property name="a" type="strnig"/>', 'did you mean string?'],
    ['<property name="a" type="shop.MoneyType"/>', 'register a custom type under the name shop.MoneyType'],
    ['<property name="a" colum="b"/>', 'did you mean column?'],
    ['<propety name="a"/>', 'did you mean property?'],
    ['<property type="int"/>', 'needs the attribute name'],
    ['<property name="a" not-null="yes"/>', 'must be true or false'],
    ['<property name="a" formula="b + 1"/>', 'formula on <property> is not supported'],
    ['<property name="a"><column name="b"/><column name="c"/></property>', 'one column'],
    ['<subclass name="Youth"/>', 'entities do not inherit'],
    ['<many-to-one name="coach"/>', 'needs the attribute class'],
    ['<set name="a"><key column="b"/><one-to-many class="Shirt"/></set>', 'Shirt is not mapped'],
    [
      '<list name="a"><key column="b"/><list-index column="c"/><one-to-many class="Team"/></list>',
      'no property for the column c',
    ],
    ['<property name="a">', 'property'],
  ])('refuses %s with its place', async (member, message) => {
    const reading = read(mapped('', `<class name="Team">${ID}\n${member}</class>`));
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toMatchObject({
      name: 'ConfigError',
      at: { file: expect.stringContaining('model.hbm.xml'), line: 3 },
    });
  });
});
