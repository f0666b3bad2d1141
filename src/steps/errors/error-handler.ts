import { ConfigError } from '../../base/errors';
import { asProcessor } from '../../engine/beans/binding';
import { errorHandlerOf } from '../../engine/errors/error-handler';
import { mergePolicies } from '../../engine/errors/redelivery-policy';
import type { HandlerRule } from '../../engine/errors/rules';
import type { Context } from '../../engine/plugin/context';
import { type BeanPlugin, defineBean, defineClause, defineDeclaration } from '../../engine/plugin/definitions';
import { logLevelOption } from '../../engine/plugin/log-level';
import { option, type Options } from '../../engine/plugin/options';
import { treatmentOf, treatmentOptions } from './treatment';

const TYPES = [
  'DefaultErrorHandler',
  'DeadLetterChannel',
  'NoErrorHandler',
  'TransactionErrorHandler',
  'LoggingErrorHandler',
] as const;
const ONE_MANAGER = 'an engine has one transaction manager';

const handlerOptions = {
  type: option.choice(TYPES, 'What happens when the retries are used up; by default, the message fails.'),
  deadLetterUri: option.uri('Where a `DeadLetterChannel` sends the message, which then counts as done.'),
  ...treatmentOptions,
  onPrepareFailure: option.ref('A processor that runs before the message is sent there.'),
  level: logLevelOption('The level at which used-up retries are logged.'),
  deadLetterHandleNewException: option.ignored('a failure of the dead letter route always fails the input'),
  executorService: option.ignored('a wait never blocks a thread'),
  logName: option.ignored('log lines carry the route and the step'),
  rollbackLoggingLevel: option.ignored('a failure is logged once, where it ends'),
  transactionManager: option.ignored(ONE_MANAGER),
  transactionTemplate: option.ignored(ONE_MANAGER),
  transactedPolicy: option.ignored('the transacted step of the route names the policy'),
};
type HandlerOptions = Options<typeof handlerOptions>;

/** An error handler with a name, waiting for a route to refer to it. */
class NamedHandler {
  constructor(readonly options: HandlerOptions) {}
}

async function ruleOf(options: HandlerOptions, context: Context): Promise<HandlerRule> {
  const { deadLetterUri, onPrepareFailure, level } = options;
  const type = options.type ?? (deadLetterUri ? 'DeadLetterChannel' : 'DefaultErrorHandler');
  if ((type === 'DeadLetterChannel') !== (deadLetterUri !== undefined)) {
    throw new ConfigError('the type DeadLetterChannel and the option deadLetterUri need each other');
  }
  const treatment = await treatmentOf(options, context);
  return {
    ...treatment,
    policy: mergePolicies({ retriesExhaustedLogLevel: level }, treatment.policy),
    off: type === 'NoErrorHandler',
    deadLetter: deadLetterUri && (await context.producer(deadLetterUri)),
    onPrepareFailure: onPrepareFailure === undefined ? undefined : asProcessor(onPrepareFailure),
  };
}

export const errorHandler = defineClause({
  name: 'errorHandler',
  doc: "Retries failed steps, and says what happens to errors that no `onException` takes. A route's own comes first.",
  options: { ref: option.ref('An error handler defined elsewhere, in place of the other options.'), ...handlerOptions },
  async apply({ ref, ...options }, context) {
    if (ref !== undefined && !(ref instanceof NamedHandler))
      throw new ConfigError('the bean that is named here is not an error handler');
    const handler = errorHandlerOf(context, context.route);
    handler.rule ??= await ruleOf(ref?.options ?? options, context);
  },
});

export const errorHandlerDefinition = defineDeclaration({
  name: 'errorHandlerDefinition',
  doc: 'What an `errorHandler` with an `id` is in XML: it takes effect where `errorHandlerRef` names it.',
  options: { id: option.text('Its name.').required(), ...handlerOptions },
  declare: ({ id, ...options }, context) => context.addBean(id, new NamedHandler(options)),
});

function builder(name: string, type: HandlerOptions['type']): BeanPlugin {
  return defineBean({
    name,
    doc: `An error handler of the type \`${type}\`, for \`errorHandlerRef\`.`,
    constructorArguments: ['deadLetterUri'],
    options: handlerOptions,
    create: (options) => new NamedHandler({ ...options, type }),
  });
}

export const errorHandlerBeans = [
  builder('DeadLetterChannelBuilder', 'DeadLetterChannel'),
  builder('DefaultErrorHandlerBuilder', 'DefaultErrorHandler'),
  builder('TransactionErrorHandlerBuilder', 'TransactionErrorHandler'),
  builder('NoErrorHandlerBuilder', 'NoErrorHandler'),
];
