import { Dao, DaoFactory, defineEntity } from 'guanaco/dao';

export class Customer extends defineEntity('Customer', {
  name: { type: 'string', required: true },
  invoiceAddress: {
    embedded: {
      street1: 'string',
      street2: 'string',
      zipCode: 'string',
      state: 'string',
      city: 'string',
      country: { enum: ['FRANCE', 'GERMANY', 'UNITED_KINGDOM'] },
    },
  },
}) {
  get label(): string {
    return `${this.name} (${this.invoiceAddress?.city ?? 'no address'})`;
  }
}

export class CustomerDao extends Dao.of(Customer) {
  findByName(name: string): Promise<Customer[]> {
    return this.findAll({ where: { name } });
  }
}

export class ExampleDaoFactory extends DaoFactory {
  getCustomerDao(): CustomerDao {
    return this.getDao(CustomerDao);
  }
}
