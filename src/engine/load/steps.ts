import { toError } from '../../base/errors';
import type { Definition } from '../../model/definition';
import { errorHandlerOf } from '../errors/error-handler';
import { markFailure } from '../errors/failure-site';
import type { Processor, Steps } from '../plugin/contracts';
import { catching, sequence } from '../run/sequence';
import { HaltedError } from '../run/sleep';
import { inOwnTransaction } from '../transactions/reenter';
import { flagOf, isDisabled } from './flags';
import { enterStep } from './outline';
import { resolveOptions } from './resolve-options';
import { attempt, type Site, type StepNode } from './site';

/** Compiles steps. One that has a problem is left out, so that the loading goes on and finds the others' problems too. */
export async function compileSteps(definitions: readonly Definition[], site: Site): Promise<Steps> {
  const processors: Processor[] = [];
  for (const definition of definitions) {
    if (isDisabled(definition, site)) continue;
    const inside = enterStep(definition, site);
    const processor = await attempt(inside, () => compileStep(definition, inside));
    if (processor) processors.push(processor);
  }
  return sequence(processors);
}

async function compileStep(definition: Definition, outer: Site & { readonly step: StepNode }): Promise<Processor> {
  const { loader, build, step } = outer;
  const plugin = loader.registry.find('step', definition.name)!;
  const site = { ...outer, unguarded: outer.unguarded || plugin.handlesErrors };
  if (site.unguarded) step.traits.add('unguarded');
  const shields = plugin.shieldsSteps?.(definition, (holder, name) => flagOf(holder, name, site));
  const inside = shields ? { ...site, unguarded: true } : site;
  const options = await resolveOptions(definition, plugin.options, inside);
  let processor = await plugin.create(options, loader.contextAt(site));
  if (!build) return processor;

  for (const { wrapStep } of loader.instrumentation)
    processor = wrapStep?.(processor, step, build.route, loader.engine) ?? processor;
  if (!site.inClause) processor = build.stepWrappers.reduceRight((inner, wrap) => wrap(inner, step), processor);
  processor = tracked(processor, build.route.id, step, loader.engine.halted);
  if (!site.unguarded) processor = errorHandlerOf(loader.engine, build.route).guard(processor, step);
  return inOwnTransaction(loader.engine, processor);
}

/** Keeps the exchange's route current, notes where an error came from, and lets nothing begin after the engine halts. */
function tracked(processor: Processor, routeId: string, step: StepNode, halted: AbortSignal): Processor {
  const site = { routeId, step };
  let isHalted = false;
  halted.addEventListener('abort', () => (isHalted = true));
  return catching(
    (exchange) => {
      if (isHalted) throw new HaltedError();
      exchange.routeId = routeId;
      return processor(exchange);
    },
    (thrown) => {
      const error = toError(thrown);
      markFailure(error, site);
      throw error;
    },
  );
}
