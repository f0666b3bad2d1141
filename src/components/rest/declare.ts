import { ConfigError } from '../../base/errors';
import type { DeclarationContext } from '../../engine/plugin/context';
import { type Definition, definitionsOf, positionOf } from '../../model/definition';
import { joinPaths } from '../platform-http/path-pattern';
import { inherit, type Operation, type Parameter, restApi } from './operation';
import { addOperation, warnOfSecurity } from './routes';
import { type RestOptions, verbHeadOptions, type VerbOptions, VERBS } from './schema';
import { declareSpecification } from './specification';

function checkSecurity(definition: Definition, context: DeclarationContext): void {
  for (const name of ['security', 'securityDefinitions', 'securityRequirements']) {
    if (name in definition.options) warnOfSecurity(context, positionOf(definition, name));
  }
}

function parameterOf({
  name,
  type,
  required,
  defaultValue,
  dataType,
  allowableValues,
}: VerbOptions['param'][number]): Parameter {
  const allowed = allowableValues.flatMap(({ value }) => value);
  return { name, type, required, defaultValue: defaultValue || undefined, allowed, isList: dataType === 'array' };
}

function operationOf(method: string, verb: VerbOptions, rest: RestOptions, context: DeclarationContext): Operation {
  return {
    ...inherit(verb, rest, context.service(restApi).configuration),
    method,
    path: joinPaths(rest.path, verb.path ?? verb.uri),
    consumes: verb.consumes.length > 0 ? verb.consumes : rest.consumes,
    produces: verb.produces.length > 0 ? verb.produces : rest.produces,
    parameters: verb.param.map(parameterOf),
    written: { rest, verb },
  };
}

function routeOf(definition: Definition, { to, toD, route, routeId }: VerbOptions): Definition['options'] {
  const steps = definitionsOf(definition.options.steps);
  if (to.length + toD.length + route.length + Math.min(steps.length, 1) !== 1) {
    throw new ConfigError(`${definition.name} needs exactly one of to, toD, route and steps`, {
      at: definition.source.at,
    });
  }
  return { ...(routeId !== undefined && { id: routeId }), steps: [...to, ...toD, ...steps], ...route.at(0)?.options };
}

/** Turns the verbs of a `rest` into routes. One that is wrong does not hide the faults of the others. */
export async function declareRest(
  rest: RestOptions,
  context: DeclarationContext,
  definition: Definition,
): Promise<void> {
  checkSecurity(definition, context);
  const errors: unknown[] = [];
  for (const written of VERBS.flatMap((method) => rest[method])) {
    try {
      const verb = await context.resolve(written, verbHeadOptions);
      if (verb.disabled) continue;
      checkSecurity(written, context);
      await addOperation(
        context,
        operationOf(written.name, verb, rest, context),
        written.source.at,
        routeOf(written, verb),
      );
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new AggregateError(errors);
  if (rest.openApi && !rest.openApi.disabled) await declareSpecification(rest, rest.openApi, context);
}
