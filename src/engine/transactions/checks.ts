import { ConfigError, isOutage } from '../../base/errors';
import type { Position } from '../../base/position';
import { whyNotAtomic } from '../../tx/commit/participants';
import type { EngineContext, StepInfo } from '../plugin/context';
import { transactions } from './service';
import { stepPolicies } from './policy';
import { routePlans, stepsWithin } from './reach';

const DATABASE_TRAIT = 'database:';

/** The steps of each transaction that the routes can start, the step that starts it first. */
function transactionSteps(engine: EngineContext): StepInfo[][] {
  const planOf = engine.service(routePlans);
  const roots = [
    ...engine.routes.flatMap(({ id, outline }) => (planOf(id) ? [outline] : [])),
    ...[...engine.service(stepPolicies)].flatMap(([step, policy]) => (policy.starts ? [step] : [])),
  ];
  return roots.map((root) => stepsWithin(root, engine));
}

function describe({ name, label }: StepInfo): string {
  return label ? `${name} ${label}` : name;
}

function warningsAbout(step: StepInfo): string[] {
  const { traits } = step;
  if (traits.has('irreversible')) {
    const what = `${describe(step)} cannot be rolled back, but runs inside a transaction`;
    return [
      `${what}: it takes effect even if the transaction fails, and again each time the input is tried again; ` +
        'move it to onCompletion, or make its receiver ignore repeats',
      ...(traits.has('retried') ? [`${what}, and is retried by the error handler: each attempt may take effect`] : []),
    ];
  }
  if (!traits.has('retried') || !databasesOf([step]).length) return [];
  return [
    `${describe(step)} is retried by the error handler inside its transaction, which a failed statement has already ` +
      'doomed; leave the retry to the engine, which runs the whole input again after a deadlock or an outage',
  ];
}

function databasesOf(steps: readonly StepInfo[]): string[] {
  const traits = steps.flatMap((step) => [...step.traits].filter((trait) => trait.startsWith(DATABASE_TRAIT)));
  return [...new Set(traits)].map((trait) => trait.slice(DATABASE_TRAIT.length));
}

/** Warns of steps inside transactions that will not do what their author probably expects. */
export function warnOfUnsafeSteps(engine: EngineContext, warn: (message: string, at: Position) => void): void {
  const told = new Set<string>();
  for (const step of new Set(transactionSteps(engine).flat())) {
    for (const message of warningsAbout(step)) {
      // A clause is compiled once for each route that it covers.
      const key = JSON.stringify([step.at, message]);
      if (!told.has(key)) warn(message, step.at);
      told.add(key);
    }
  }
}

/** Refuses a transaction over databases that cannot commit together. If one is down, the first commit asks again. */
export async function refuseUnsafeDatabases(engine: EngineContext): Promise<void> {
  const { databases } = engine.service(transactions).coordinator;
  for (const steps of transactionSteps(engine)) {
    const used = databasesOf(steps).flatMap((id) => databases.get(id) ?? []);
    const reason = await whyNotAtomic(used).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
    if (reason) throw new ConfigError(reason, { at: steps[0].at });
  }
}
