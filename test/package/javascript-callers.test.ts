// Slips that TypeScript would refuse, and that must not pass in silence without it.
import { createEngine } from '../../src';
import { DaoFactory, defineEntity, ModelService } from '../../src/dao';
import { compileXslt } from '../../src/xslt';
import { scratch } from '../support/folders';
import { sheet } from '../xslt/support';

test('createEngine refuses what it would ignore', async () => {
  await expect(createEngine({ propertes: {} } as never)).rejects.toThrow('did you mean properties?');
  await expect(createEngine('routes/a.xml' as never)).rejects.toThrow('takes an object of options: routes');
});

test('a misplaced setting does not send objects to the embedded database', () => {
  const url = 'postgres://localhost/shop';
  expect(() => new DaoFactory({ url } as never)).toThrow('no option "url"; expected one of: master');
  expect(() => new DaoFactory({ master: url } as never)).toThrow('a DAO master takes an object');
  expect(() => new ModelService({ confg: 'a.xml' } as never)).toThrow('did you mean config?');
});

test('a key or an offset in place of a query finds no other objects', async () => {
  const factory = new DaoFactory({ master: { store: 'memory' } });
  const clubs = factory.getDao(defineEntity('Club', { name: 'string' }));
  await clubs.createAll([{ name: 'Rovers' }, { name: 'Town' }]);
  await expect(clubs.findOne(2 as never)).rejects.toThrow('for keys use findById');
  await expect(clubs.findAll(1 as never)).rejects.toThrow('a query is { where, sort, offset, limit }');
  await factory.shutdown();
});

test('a stylesheet does not run without the parameters or limits that were meant for it', async () => {
  const file = `${scratch({ 'a.xsl': sheet('') })}/a.xsl`;
  await expect(compileXslt(file, { root: ['.'] } as never)).rejects.toThrow('did you mean roots?');
  await expect(compileXslt(file, { limits: { maxSise: 1 } } as never)).rejects.toThrow('did you mean maxSize?');
  const compiled = await compileXslt(file);
  await expect(compiled.transform('<a/>', { currency: 'EUR' } as never)).rejects.toThrow('no option "currency"');
});
