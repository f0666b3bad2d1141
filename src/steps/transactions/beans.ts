import { ConfigError } from '../../base/errors';
import { defineBean } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { TransactionPolicy } from '../../engine/transactions/policy';
import { SCOPES, type Scope } from '../../tx/scope';

const PROPAGATIONS = SCOPES.map((scope) => `PROPAGATION_${scope}` as const);

/** In the order of Spring's numbers for them. */
const NUMBERED: readonly Scope[] = [
  'REQUIRED',
  'SUPPORTS',
  'MANDATORY',
  'REQUIRES_NEW',
  'NOT_SUPPORTED',
  'NEVER',
  'NESTED',
];

/** The scope that a name such as `PROPAGATION_REQUIRED` stands for. */
export function scopeNamed(name: string | undefined): Scope | undefined {
  return SCOPES.find((scope) => name === `PROPAGATION_${scope}`);
}

/** What a transaction manager's bean makes. Every engine has one manager, so all that it can set is a timeout. */
export class ManagerBean {
  constructor(readonly timeout: number | undefined) {}
}

const seconds = (value: number | undefined): number | undefined => (value && value > 0 ? value * 1000 : undefined);
const joinsAnyway = (what: string): ReturnType<typeof option.ignored> =>
  option.ignored(`${what} joins Guanaco's transactions by itself`);
const jvmOnly = option.ignored("Guanaco's own transaction manager is used");

const transactionManagerBean = defineBean({
  name: 'JtaTransactionManager',
  aliases: [
    'DataSourceTransactionManager',
    'JdbcTransactionManager',
    'HibernateTransactionManager',
    'JpaTransactionManager',
    'JmsTransactionManager',
    'RabbitTransactionManager',
    'UserTransactionManager',
    'UserTransactionImp',
    'JotmFactoryBean',
  ],
  doc: "Stands for the engine's one transaction manager, which every database, file endpoint and broker joins.",
  constructorArguments: ['dataSource', 'transactionManager'],
  options: {
    defaultTimeout: option.integer('The timeout of its transactions, in seconds.', { min: -1 }),
    transactionTimeout: option.integer('The same as `defaultTimeout`.', { min: -1 }),
    dataSource: joinsAnyway('every database'),
    sessionFactory: joinsAnyway('every database'),
    entityManagerFactory: joinsAnyway('every database'),
    connectionFactory: joinsAnyway('every broker'),
    transactionManager: jvmOnly,
    userTransaction: jvmOnly,
    transactionManagerName: jvmOnly,
    userTransactionName: jvmOnly,
    allowCustomIsolationLevels: jvmOnly,
    nestedTransactionAllowed: jvmOnly,
    forceShutdown: jvmOnly,
    startupTransactionService: jvmOnly,
  },
  create: ({ defaultTimeout, transactionTimeout }) => new ManagerBean(seconds(defaultTimeout ?? transactionTimeout)),
});

const propagationBehaviorName = option.choice(PROPAGATIONS, "How the steps relate to their caller's transaction.");
const isolationAdvice = "set the isolation level in the database's configuration (hibernate.connection.isolation)";

const transactionTemplate = defineBean({
  name: 'TransactionTemplate',
  doc: 'The scope, timeout and read-only flag of a transaction, for `transacted` or a `SpringTransactionPolicy`.',
  constructorArguments: ['transactionManager'],
  options: {
    transactionManager: option.ref('A transaction manager; only its timeout counts.'),
    propagationBehaviorName,
    propagationBehavior: option.integer("The same, as Spring's number.", { min: 0, max: 6 }),
    timeout: option.integer('Seconds after which the transaction is rolled back.', { min: -1 }),
    readOnly: option.boolean('Refuses every write.'),
    name: option.ignored('transactions have no names'),
    isolationLevelName: option.refused(isolationAdvice, 'ISOLATION_DEFAULT'),
    isolationLevel: option.refused(isolationAdvice, '-1'),
  },
  create: (options) =>
    new TransactionPolicy(
      scopeNamed(options.propagationBehaviorName) ?? NUMBERED[options.propagationBehavior ?? 0],
      seconds(options.timeout) ?? timeoutOf(options.transactionManager),
      options.readOnly,
    ),
});

const springTransactionPolicy = defineBean({
  name: 'SpringTransactionPolicy',
  doc: 'What the `ref` of `transacted` or `policy` names.',
  constructorArguments: ['transactionManager'],
  options: {
    transactionManager: option.ref('A transaction manager; only its timeout counts.'),
    transactionTemplate: option.ref('A `TransactionTemplate` to take the settings from.'),
    propagationBehaviorName,
    name: option.ignored('transactions have no names'),
  },
  create({ transactionManager, transactionTemplate = transactionManager, propagationBehaviorName }) {
    if (transactionTemplate instanceof TransactionPolicy) {
      const { scope, timeout, readOnly } = transactionTemplate;
      return new TransactionPolicy(scopeNamed(propagationBehaviorName) ?? scope, timeout, readOnly);
    }
    if (transactionTemplate !== transactionManager)
      throw new ConfigError('transactionTemplate must be a TransactionTemplate');
    return new TransactionPolicy(scopeNamed(propagationBehaviorName), timeoutOf(transactionManager));
  },
});

const JTA_POLICIES: Readonly<Record<string, Scope>> = {
  Required: 'REQUIRED',
  RequiresNew: 'REQUIRES_NEW',
  Mandatory: 'MANDATORY',
  Supports: 'SUPPORTS',
  NotSupported: 'NOT_SUPPORTED',
  Never: 'NEVER',
  Nested: 'NESTED',
};

const jtaPolicies = Object.entries(JTA_POLICIES).map(([name, scope]) =>
  defineBean({
    name: `${name}JtaTransactionPolicy`,
    doc: `A transaction policy with the scope ${scope}.`,
    options: {},
    create: () => new TransactionPolicy(scope),
  }),
);

function timeoutOf(manager: unknown): number | undefined {
  return manager instanceof ManagerBean ? manager.timeout : undefined;
}

export const transactionBeans = [transactionManagerBean, transactionTemplate, springTransactionPolicy, ...jtaPolicies];
export const MANAGER_CLASSES = [transactionManagerBean.name, ...transactionManagerBean.aliases!];
export const POLICY_CLASSES = [springTransactionPolicy, ...jtaPolicies].map(({ name }) => name);
