import { ModelService } from 'guanaco/dao';
import { CustomerDao, ExampleDaoFactory } from './model';

async function main(): Promise<void> {
  const service = new ModelService({ config: process.argv[2], classes: { CustomerDao, ExampleDaoFactory } });
  try {
    const factory = await service.getFactory(ExampleDaoFactory);
    const customers = factory.getCustomerDao();

    await factory.transaction(async () => {
      await customers.deleteAll();
      await customers.create({
        name: 'Nordlicht GmbH',
        invoiceAddress: { street1: 'Kai 4', zipCode: '01067', city: 'Dresden', country: 'GERMANY' },
      });
      await customers.create({ name: 'Pennine Tools' });
    });

    const [customer] = await customers.findByName('Pennine Tools');
    customer.addListener('name', ({ oldValue, newValue }) => console.log(`renamed ${oldValue} to ${newValue}`));
    customer.name = 'Pennine Tools Ltd';
    await customers.save(customer);

    await factory.begin();
    await customers.deleteAll();
    await factory.rollback();

    for await (const each of customers.iterateAll({ sort: 'name' })) console.log(each.label);
  } finally {
    await service.stop();
  }
}

void main();
