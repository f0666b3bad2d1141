// The tables that the first release made for entities in the embedded database.
import Sqlite from 'libsql';
import fs from 'node:fs';
import { DaoFactory, defineEntity } from '../../src/dao';
import { readFiles, repository, scratch } from '../support/folders';

const Shipment = defineEntity(
  'Shipment',
  {
    label: 'string(20)',
    token: 'uuid',
    boxes: 'short',
    pieces: 'int',
    serial: 'long',
    weight: 'double',
    price: 'decimal(8,2)',
    insured: 'boolean',
    dueOn: 'date',
    cutOff: 'time',
    packedAt: 'timestamp',
    seal: 'binary',
    extras: 'json',
    state: { enum: ['open', 'sent'] },
    follows: { reference: 'Shipment' },
    address: { embedded: { postCode: 'string' } },
    stops: { list: 'string' },
    tags: { set: 'string' },
    fees: { map: 'decimal(8,2)' },
  },
  { version: true },
);

const SHIPMENT = {
  id: 5,
  label: 'Süd',
  token: '0b0e7a52-3c1d-4f6e-9a77-5d2c8e41f903',
  boxes: 2,
  pieces: 70000,
  serial: '9007199254740993',
  weight: 0.25,
  price: '12.50',
  insured: true,
  dueOn: '2026-03-04',
  cutOff: '16:30:00',
  packedAt: '2026-03-02T10:00:00.123Z',
  seal: 'AP8=',
  extras: { fragile: [1] },
  state: 'sent',
  follows: 5,
  address: { postCode: '01001' },
  stops: ['Ulm', 'Bern'],
  tags: ['steel'],
  fees: { toll: '3.10' },
};

test('version 1 of the embedded database is read, searched and added to', async () => {
  const folder = scratch();
  fs.mkdirSync(`${folder}/.guanaco`);
  const database = new Sqlite(`${folder}/.guanaco/guanaco.db`);
  database.exec(readFiles(repository, 'test/fixtures/formats/embedded-database-1')['tables.sql']);
  database.close();
  const factory = new DaoFactory({ folder });
  try {
    const shipments = factory.getDao(Shipment);
    const { price, dueOn, packedAt, insured } = SHIPMENT;
    const found = await shipments.findAll({ where: { price, dueOn, packedAt, insured } });
    expect(found.map((shipment) => shipment.toJSON())).toMatchObject([SHIPMENT]);
    expect((await shipments.create({})).id).toBe(6n);
  } finally {
    await factory.shutdown();
  }
});
