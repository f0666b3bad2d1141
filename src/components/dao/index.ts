import { defineBean, defineComponent } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { models } from './models';
import { commonOptions, consumerOptions, producerOptions } from './options';

export const daoComponent = defineComponent({
  name: 'dao',
  doc: 'Stores, finds and polls the objects of an entity through its DAO. It takes objects, lists, streams of rows, JSON and XML, and joins the transaction of its message.',
  path: 'entity',
  options: commonOptions,
  producer: {
    options: producerOptions,
    create: async (options, context) => (await import('./producer')).createProducer(options, context),
  },
  consumer: {
    options: consumerOptions,
    create: async (options, context) => (await import('./consumer')).createConsumer(options, context),
  },
});

export const daoFactoryBean = defineBean({
  name: 'DaoFactory',
  id: 'daoFactory',
  doc: "A DAO factory of the project, for beans that use DAOs. Their calls join the message's transaction.",
  options: { name: option.text('Which factory. Default: `default`, or the only one.') },
  constructorArguments: ['name'],
  create: async ({ name }, context) => (await context.service(models).ready()).getFactory(name),
});
