// Settings that stand beside the routes, for several circuit breakers to refer to.
import { ConfigError } from '../../base/errors';
import { defineDeclaration } from '../../engine/plugin/definitions';
import { option, type Options } from '../../engine/plugin/options';
import { type BreakerPlan, fromHystrix, fromResilience4j, hystrixOptions, resilience4jOptions } from './settings';

interface Settings {
  readonly resilience4jConfiguration?: Options<typeof resilience4jOptions>;
  readonly hystrixConfiguration?: Options<typeof hystrixOptions>;
}

class SharedSettings {
  constructor(readonly settings: Settings) {}
}

const id = option.text('What a `circuitBreaker` names in `configuration`.').required();

export const sharedBreakerSettings = [
  defineDeclaration({
    name: 'resilience4jConfiguration',
    doc: "Settings for circuit breakers, in Resilience4j's words.",
    options: { id, ...resilience4jOptions },
    declare: (given, context) => context.addBean(given.id, new SharedSettings({ resilience4jConfiguration: given })),
  }),
  defineDeclaration({
    name: 'hystrixConfiguration',
    doc: "Settings for circuit breakers, in Hystrix's words.",
    options: { id, ...hystrixOptions },
    declare: (given, context) => context.addBean(given.id, new SharedSettings({ hystrixConfiguration: given })),
  }),
] as const;

function overlaid<T extends object>(shared: T | undefined, own: T | undefined): T | undefined {
  if (!shared || !own) return shared ?? own;
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : value !== undefined);
  return { ...shared, ...Object.fromEntries(Object.entries(own).filter(([, value]) => isGiven(value))) };
}

/** A step's own settings win over those that it refers to. */
export function planOf(own: Settings, configuration: unknown): BreakerPlan {
  if (configuration !== undefined && !(configuration instanceof SharedSettings))
    throw new ConfigError('configuration must name a resilience4jConfiguration or a hystrixConfiguration');
  const shared = configuration?.settings;
  const resilience4j = overlaid(shared?.resilience4jConfiguration, own.resilience4jConfiguration);
  const hystrix = overlaid(shared?.hystrixConfiguration, own.hystrixConfiguration);
  if (resilience4j && hystrix) throw new ConfigError('use resilience4jConfiguration or hystrixConfiguration, not both');
  return hystrix ? fromHystrix(hystrix) : fromResilience4j(resilience4j ?? {});
}
