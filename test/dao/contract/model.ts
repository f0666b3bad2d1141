import { Dao, DaoFactory, defineEntity, type MasterOptions } from '../../../src/dao';
import { scratch } from '../../support/folders';

/** A month as an object, kept as `yyyyMM`. */
export const month = {
  storedAs: 'string',
  length: 6,
  toStored: (value: { year: number; month: number }) => `${value.year}${String(value.month).padStart(2, '0')}`,
  fromStored: (text: string) => ({ year: Number(text.slice(0, 4)), month: Number(text.slice(4)) }),
} as const;

export class Sample extends defineEntity('Sample', {
  text: 'string',
  short: 'short',
  int: 'int',
  long: 'long',
  double: 'double',
  price: 'decimal(12,2)',
  exact: 'decimal',
  flag: 'boolean',
  day: 'date',
  clock: 'time',
  moment: 'timestamp',
  token: 'uuid',
  bytes: 'binary',
  data: 'json',
  size: { enum: ['S', 'M', 'L'] },
  period: { type: month },
  address: { embedded: { city: 'string(40)', position: { embedded: { north: 'double' } } } },
  scores: { list: 'decimal(5,1)' },
  tags: { set: 'string' },
  phones: { map: 'string' },
  stops: { list: { embedded: { city: 'string', arrival: 'timestamp' } } },
}) {}

export class Line extends defineEntity('Line', {
  order: { reference: 'Order', required: true },
  article: { type: 'string(20)', required: true },
  quantity: { type: 'int', default: 1 },
}) {}

export class Firm extends defineEntity('Firm', {
  name: { type: 'string(40)', required: true, unique: true },
  city: 'string(40)',
  staff: 'int',
  turnover: 'decimal(12,2)',
  closed: { type: 'boolean', default: false },
  note: { type: 'string', transient: true },
}) {}

export class Order extends defineEntity(
  'Order',
  { year: 'int', number: 'int', firm: { reference: Firm }, remark: 'string', lines: { children: Line, by: 'order' } },
  { version: true, unique: [['year', 'number']] },
) {}

export class Article extends defineEntity(
  'Article',
  { title: 'string' },
  { id: { name: 'code', type: 'string(40)' }, dates: false },
) {}

export class Ticket extends defineEntity('Ticket', { seat: 'int' }, { id: { type: 'uuid' } }) {}

export class FirmDao extends Dao.of(Firm) {
  protected override defaultFilter() {
    return { closed: false };
  }
}

export class Shop extends DaoFactory {
  readonly samples = this.getDao(Sample);
  readonly firms = this.getDao(FirmDao);
  readonly orders = this.getDao(Order);
  readonly lines = this.getDao(Line);
  readonly articles = this.getDao(Article);
  readonly tickets = this.getDao(Ticket);
}

export interface Setting {
  /** An empty shop for each test. */
  shop: Shop;
  /** A second factory on the same store, as after a restart. Missing where nothing outlives its factory. */
  reopen?: () => Promise<Shop>;
}

export function useShop(options: () => MasterOptions | Promise<MasterOptions>) {
  const setting = {} as Setting;
  beforeAll(async () => {
    const [folder, master] = [scratch(), await options()];
    setting.shop = new Shop({ folder, master });
    if (master.store === 'memory') return;
    setting.reopen = async () => {
      await setting.shop.shutdown();
      return (setting.shop = new Shop({ folder, master }));
    };
  });
  beforeEach(async () => {
    const { samples, orders, firms, articles, tickets } = setting.shop;
    await setting.shop.transaction(async () => {
      for (const dao of [samples, orders, firms, articles, tickets]) await dao.deleteAll();
    });
  });
  afterAll(() => setting.shop.shutdown());
  return setting;
}

export async function gather<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export const names = (firms: { name: string }[]) => firms.map(({ name }) => name);

/** A promise that the test resolves by hand. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
