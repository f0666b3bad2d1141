import { startEngine } from '../../support/engine';

const ENTITIES = `
entities:
  Firm:
    name: { type: string(20), required: true, unique: true }
    city: string
    staff: int
    turnover: decimal(12,2)
    founded: date
    account: long
    address: { embedded: { street: string, postCode: string } }
    tags: { list: string }
  Order:
    number: int
    status: { type: string, default: new }
    lines: { children: OrderLine, by: order }
  OrderLine:
    order: { reference: Order, required: true }
    price: decimal(8,2)
    priceCurrency: string
`;

export const config = (store = 'memory') => ({ 'dao-config.yaml': `store: ${store}${ENTITIES}` });

type Options = Parameters<typeof startEngine>[1] & { store?: string };

/** An engine over the entities above. `stored` gives some properties of all objects of an entity, as JSON has them. */
export async function startShop(routes = '<routes/>', { store, files, ...options }: Options = {}) {
  const started = await startEngine(routes, { ...options, files: { ...config(store), ...files } });
  const factory = await started.engine.getDaoFactory();
  const stored = async (entity: string, ...names: string[]) =>
    (await factory.getDao(entity).findAll()).map((object) => {
      const values = names.map((name) => object.toJSON()[name]);
      return names.length === 1 ? values[0] : values;
    });
  return { ...started, factory, stored };
}

export const route = (steps: string, from = 'direct:in') =>
  `<route><from uri="${from.replaceAll('&', '&amp;')}"/>${steps}</route>`;
export const to = (uri: string) => `<to uri="${uri.replaceAll('&', '&amp;')}"/>`;
