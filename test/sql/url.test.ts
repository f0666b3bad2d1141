import { parseDatabaseUrl } from '../../src/dao/stores/sql/url';

function read(url: string) {
  const notices: string[] = [];
  return { ...parseDatabaseUrl(url, { projectFolder: '/shop', notice: (message) => notices.push(message) }), notices };
}

test.each([
  ['', { kind: 'sqlite' }],
  ['sqlite:data/a.db', { kind: 'sqlite', database: '/shop/data/a.db' }],
  ['sqlite:///var/a.db', { database: '/var/a.db' }],
  ['jdbc:sqlite::memory:', { database: ':memory:' }],
  [
    'jdbc:h2:mem:orders;DB_CLOSE_DELAY=-1',
    { kind: 'sqlite', database: ':memory:orders', notices: [expect.stringContaining('stands in')] },
  ],
  ['jdbc:postgresql:shop', { kind: 'postgres', host: 'localhost', port: 5432, database: 'shop' }],
  ['postgres://clerk:p%40ss/w@rd%@[::1]:6432/shop', { user: 'clerk', password: 'p@ss/w@rd%', host: '::1', port: 6432 }],
  ['postgresql:///shop?host=/var/run/postgresql', { host: '/var/run/postgresql', database: 'shop' }],
  [
    'jdbc:postgresql://db/shop?user=clerk&password=0123&currentSchema=books&prepareThreshold=0',
    { user: 'clerk', password: '0123', schema: 'books', namedStatements: false },
  ],
  ['jdbc:postgresql://db/shop?ssl=true', { tls: { verify: 'full' } }],
  ['postgres://db/shop?sslmode=verify-ca&sslrootcert=ca.pem', { tls: { verify: 'ca', caFile: '/shop/ca.pem' } }],
  [
    'jdbc:mysql://db/shop?useSSL=false&serverTimezone=UTC',
    { kind: 'mysql', port: 3306, tls: undefined, notices: [expect.stringContaining('serverTimezone')] },
  ],
  ['jdbc:mariadb://db/shop?sslMode=REQUIRED&connectTimeout=500', { tls: { verify: 'none' }, connectTimeoutMs: 500 }],
  [
    'jdbc:sqlserver://db\\books;databaseName=shop;password={a;b};encrypt=true',
    { kind: 'mssql', instance: 'books', database: 'shop', password: 'a;b', tls: { verify: 'full' } },
  ],
])('reads %s', (url, address) => {
  expect(read(url)).toMatchObject(address);
});

test.each([
  ['postgress://db/shop', 'did you mean postgresql?'],
  ['jdbc:oracle:thin:clerk/hunter2@db:1521:shop', 'no driver for oracle'],
  ['jdbc:h2:~/shop', 'only inside a JVM'],
  ['postgres://clerk:hunter2@one,two/shop', 'it takes one host'],
  ['mysql://clerk:hunter2@db', 'names no database'],
  ['postgres://db/shop?sslmod=require', 'did you mean sslmode?'],
  ['postgres://db/shop?sslmode=yes', 'sslmode must be'],
  ['jdbc:mysql://db/shop?trustCertificateKeyStoreUrl=a.jks', "needs Java's driver"],
])('refuses %s, and shows no password', (url, message) => {
  expect(() => read(url)).toThrow(message);
  expect(() => read(url)).not.toThrow('hunter2');
});
