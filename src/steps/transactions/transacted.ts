import { ConfigError } from '../../base/errors';
import type { Exchange } from '../../engine/message/exchange';
import type { Context, Route } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { defineStep } from '../../engine/plugin/definitions';
import { option } from '../../engine/plugin/options';
import { stepPolicies, TransactionPolicy } from '../../engine/transactions/policy';
import { underPolicy } from '../../engine/transactions/scopes';
import { MANAGER_CLASSES, ManagerBean, POLICY_CLASSES, scopeNamed } from './beans';

/** A user's own policy. Like Camel's, it is given the route and what it covers, and answers what runs in its place. */
interface WrappingPolicy {
  wrap(route: Route, steps: Processor & { process: Processor }): Processor | { process: Processor };
}

/** The bean, or without one the scope of a name such as `PROPAGATION_REQUIRES_NEW`. */
async function policyNamed(ref: string, context: Context): Promise<unknown> {
  const scope = scopeNamed(ref);
  if (scope && !context.beanIds().includes(ref)) return new TransactionPolicy(scope);
  const bean = await context.bean(ref);
  return bean instanceof ManagerBean ? new TransactionPolicy('REQUIRED', bean.timeout) : bean;
}

/** As on Camel: the only policy, else `PROPAGATION_REQUIRED`, else the only manager's default. */
function defaultRef(context: Context): string {
  const [policies, managers] = [context.beanIds(POLICY_CLASSES), context.beanIds(MANAGER_CLASSES)];
  if (policies.length === 1) return policies[0];
  return managers.length === 1 && !policies.includes('PROPAGATION_REQUIRED') ? managers[0] : 'PROPAGATION_REQUIRED';
}

function cover(policy: TransactionPolicy, steps: Processor, context: Context): Processor {
  context.service(stepPolicies).set(context.step, policy);
  if (policy.starts) context.step.traits.add('transacted');
  return underPolicy(context, context.step, policy, steps);
}

export const transacted = defineStep({
  name: 'transacted',
  doc: 'Makes each input one transaction: its rows, its output files and its own archiving take effect together.',
  coversRest: true,
  shorthand: 'ref',
  options: {
    ref: option.text('A transaction policy bean, or a scope such as `PROPAGATION_REQUIRES_NEW`.'),
    steps: option.steps(),
  },
  async create({ ref, steps }, context) {
    const name = ref ?? defaultRef(context);
    const policy = await policyNamed(name, context);
    if (policy instanceof TransactionPolicy) return cover(policy, steps, context);
    throw new ConfigError(`the bean ${name} is no transaction policy; define it as a SpringTransactionPolicy`);
  },
});

export const policy = defineStep({
  name: 'policy',
  doc: 'Runs steps under a transaction policy, or inside a bean whose `wrap(route, steps)` answers a processor.',
  coversRest: true,
  shorthand: 'ref',
  options: {
    ref: option.text('The policy bean, or a scope such as `PROPAGATION_REQUIRES_NEW`.').required(),
    steps: option.steps(),
  },
  async create({ ref, steps }, context) {
    const found = (await policyNamed(ref, context)) as TransactionPolicy | Partial<WrappingPolicy> | null;
    if (found instanceof TransactionPolicy) return cover(found, steps, context);
    if (typeof found?.wrap !== 'function') {
      throw new ConfigError(
        `the bean ${ref} is no policy: it needs a method wrap(route, steps), or to be a SpringTransactionPolicy`,
      );
    }
    const process: Processor = (exchange) => steps(exchange);
    const wrapped = found.wrap(context.route, Object.assign(process, { process }));
    if (typeof wrapped === 'function') return wrapped;
    if (typeof wrapped?.process === 'function') return (exchange: Exchange) => wrapped.process(exchange);
    throw new ConfigError(`wrap of the policy ${ref} must answer a function that is given the exchange`);
  },
});
