import { DataError, isOutage, OutageError } from '../../src/base/errors';
import { maskSecrets } from '../../src/base/secrets';
import { suggest } from '../../src/base/suggest';

test.each([
  ['movFailed', '; did you mean moveFailed?'],
  ['MOVE', '; did you mean move?'],
  ['mvoe', '; did you mean move?'],
  ['elephant', '; expected one of: move, moveFailed'],
])('suggests for %s', (found, expected) => {
  expect(suggest(found, ['move', 'moveFailed'])).toBe(expected);
});

test.each([
  ['sftp://me:s3cr@t@host/in', 'sftp://me:***@host/in'],
  ['sftp:host/in?password=RAW(a&b)&delete=true', 'sftp:host/in?password=***&delete=true'],
  ['<property name="password" value="s3cret"/>', '<property name="password" value=***/>'],
  ['  password: s3cret', '  password: ***'],
  ['<tokenize token="order"/>', '<tokenize token="order"/>'],
])('masks %s', (text, expected) => {
  expect(maskSecrets(text)).toBe(expected);
});

test('the outermost verdict decides whether a failure is an outage', () => {
  const diskFull = Object.assign(new Error('no space'), { code: 'ENOSPC' });
  expect(isOutage(new Error('wrapped', { cause: diskFull }))).toBe(true);
  expect(isOutage(new DataError('bad', { cause: new OutageError('down') }))).toBe(false);
  expect(isOutage(new Error('other'))).toBe(false);
});
