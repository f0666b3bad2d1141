import { isClass, simpleClassName } from '../../base/classes';
import { ConfigError, toError } from '../../base/errors';
import type { Position } from '../../base/position';
import { nearest, suggest } from '../../base/suggest';
import { Given, type OptionValue } from '../../model/definition';
import { AlreadyReported, MissingError } from '../../model/problems';
import type { BeanModel, BeanValue } from '../../model/project';
import { isJavaException, javaException } from '../errors/java-classes';
import { resolveOptions } from '../load/resolve-options';
import { camelCase, parseBoolean } from '../load/scalars';
import { located, type Site } from '../load/site';
import type { BeanPlugin } from '../plugin/definitions';
import type { OptionKind } from '../plugin/options';
import type { Method } from './methods';

type Members = Record<string, unknown>;

const NUMBER_TYPE = /^(java\.lang\.)?(int|Integer|long|Long|short|Short|double|Double|float|Float)$/;

/** Makes the bean that a definition describes. */
export async function instantiate(model: BeanModel, site: Site): Promise<unknown> {
  const { beans, registry } = site.loader;
  for (const notice of model.notices ?? []) site.problems.add('notice', notice, model.at);
  await makeDependencies(model, site);
  if (model.value) return valueOf(model.value, site);
  if (model.factoryBean !== undefined) return construct(await beans.get(model.factoryBean), model, site);
  if (model.className === undefined) throw new ConfigError(`the bean ${model.id ?? ''} needs a class`);
  const className = site.placeholders.resolveInBean(model.className) ?? '';
  const found = await beans.classes.find(className);
  if (model.staticField !== undefined) return staticField(found, className, model.staticField);
  if (found !== undefined) return construct(found, model, site);

  const simple = simpleClassName(className);
  const builtIn = registry.find('bean', simple);
  if (builtIn) return createBuiltIn(builtIn, model, site);
  if (isJavaException(simple)) {
    const [message = simple] = await valuesOf(model.constructorArguments, site);
    return javaException(className, String(message));
  }
  const likely = nearest(simple, registry.names('bean'));
  const tried = `the class ${className} was not found; tried ${beans.classes.placesTried(className)}`;
  throw new MissingError(likely ? `${tried}; did you mean ${likely}?` : tried);
}

/** Such an id may also name what is no bean here, such as an embedded broker. */
async function makeDependencies(
  { dependsOn = [], at }: BeanModel,
  { loader, placeholders, problems }: Site,
): Promise<void> {
  for (const written of dependsOn) {
    const id = placeholders.resolveInBean(written) ?? '';
    if (loader.beans.has(id)) await loader.beans.get(id);
    else problems.add('notice', `dependsOn has no effect for ${id}: no bean is defined with that id`, at);
  }
}

function staticField(owner: unknown, className: string, name: string): unknown {
  const value = (owner as Members | undefined)?.[name];
  if (value !== undefined) return value;
  throw new MissingError(`no class ${className} with the static field ${name} was found; define it in beans/`);
}

async function valuesOf(values: Iterable<BeanValue>, site: Site): Promise<unknown[]> {
  const resolved: unknown[] = [];
  for (const value of values) resolved.push(await valueOf(value, site));
  return resolved;
}

function valueOf(value: BeanValue, outer: Site): Promise<unknown> {
  const site = { ...outer, at: value.at };
  return located(site, async () => {
    switch (value.kind) {
      case 'text':
        return typed(site.placeholders.resolveInBean(value.text), value.type);
      case 'null':
        return null;
      case 'ref':
        return site.loader.beans.get(site.placeholders.resolveInBean(value.id) ?? '');
      case 'bean':
        return instantiate(value.bean, site);
      case 'list':
        return valuesOf(value.items, site);
      case 'map': {
        const values = await valuesOf(value.entries.values(), site);
        return Object.fromEntries([...value.entries.keys()].map((key, index) => [key, values[index]]));
      }
    }
  });
}

function typed(text: string | undefined, type = ''): unknown {
  if (text === undefined) return undefined;
  if (/^(java\.lang\.)?boolean$/i.test(type)) return parseBoolean(text.trim());
  if (!NUMBER_TYPE.test(type)) return text;
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new ConfigError(`expected a number, found "${text}"`);
  const isLong = /^\s*-?\d+\s*$/.test(text) && /long$/i.test(type);
  return isLong && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

function methodOf(target: unknown, name: string, role: string): Method {
  const method = (target as Members)[name];
  if (typeof method !== 'function') throw new ConfigError(`the ${role} ${name} is not a method of this bean`);
  return (...values) => (method as Method).apply(target, values);
}

/** A class is constructed, a function is called if it has arguments, and anything else is the bean itself. */
async function construct(found: unknown, model: BeanModel, site: Site): Promise<unknown> {
  const values = await valuesOf(model.constructorArguments, site);
  const factory =
    model.factoryMethod === undefined ? undefined : methodOf(found, model.factoryMethod, 'factory method');
  let bean = found;
  try {
    if (factory) bean = await factory(...values);
    else if (isClass(found)) bean = new found(...values);
    else if (values.length > 0) bean = await (found as Method)(...values);
    // A module's object is shared by all who load it, so properties are set on an heir of it.
    else if (model.properties.size > 0 && typeof found === 'object') bean = Object.create(found);
  } catch (error) {
    throw new ConfigError(`the bean ${model.id ?? model.className} could not be made: ${toError(error).message}`, {
      cause: error,
    });
  }
  for (const [name, value] of model.properties) {
    const resolved = await valueOf(value, site);
    const fluent = model.builderMethod ? fluentSetter(bean as Members, name) : undefined;
    await located({ ...site, at: value.at }, () =>
      fluent ? fluent(resolved) : setProperty(bean as Members, name, resolved),
    );
  }
  if (model.builderMethod) bean = await methodOf(bean, model.builderMethod, 'builder method')();
  manageLifecycle(bean, model, site);
  return bean;
}

/** A builder's `name(value)` or `withName(value)`. */
function fluentSetter(builder: Members, written: string): Method | undefined {
  const names = [camelCase(written), camelCase(`with-${written}`)];
  const name = names.find((candidate) => typeof builder[candidate] === 'function' && !(candidate in Object.prototype));
  return name === undefined ? undefined : methodOf(builder, name, 'setter');
}

/** Through `setName()` if there is one. Text takes the type of the property's initial value. */
function setProperty(bean: Members, written: string, value: unknown): void {
  const name = camelCase(written);
  if (name === '__proto__' || name === 'constructor') throw new ConfigError(`${name} cannot be set`);
  const initial = typeof bean[name];
  const type = initial === 'number' ? 'double' : initial;
  const converted = typeof value === 'string' ? typed(value, type) : value;
  const setter = bean[`set${name[0].toUpperCase()}${name.slice(1)}`];
  if (typeof setter === 'function') return void (setter as Method).call(bean, converted);
  // A field that is only declared leaves no trace at run time, so an unknown name is refused only if it looks like a slip.
  const likely = name in bean ? undefined : nearest(name, Object.keys(bean));
  if (likely && name.length > 4) throw new ConfigError(`the bean has no property ${name}; did you mean ${likely}?`);
  if (!Reflect.set(bean, name, converted)) throw new ConfigError(`the property ${name} of this bean cannot be set`);
}

function manageLifecycle(bean: unknown, { initMethod, destroyMethod }: BeanModel, { loader }: Site): void {
  const init = initMethod ? methodOf(bean, initMethod, 'init method') : undefined;
  const destroy = destroyMethod ? methodOf(bean, destroyMethod, 'destroy method') : undefined;
  if (!init && !destroy) return;
  loader.engine.onStart(async () => {
    await init?.();
    if (destroy) loader.engine.onStop(async () => void (await destroy()));
  });
}

/** Built-in beans start and stop with the engine, so their init and destroy methods need no call. */
async function createBuiltIn(plugin: BeanPlugin, model: BeanModel, site: Site): Promise<unknown> {
  const { constructorArguments: names = [], factoryMethods = [] } = plugin;
  if (model.factoryMethod !== undefined && !factoryMethods.includes(model.factoryMethod)) {
    throw new ConfigError(
      `${plugin.name} has no factory method ${model.factoryMethod}${suggest(model.factoryMethod, factoryMethods)}`,
    );
  }
  if (model.constructorArguments.length > names.length) {
    throw new ConfigError(
      `${plugin.name} takes ${names.length > 0 ? `only these arguments: ${names.join(', ')}` : 'no constructor arguments'}`,
    );
  }
  const options: Record<string, OptionValue> = {};
  const positions: Record<string, Position> = {};
  let failed = false;
  for (const [written, value] of [
    ...model.constructorArguments.map((value, index) => [names[index], value] as const),
    ...model.properties,
  ]) {
    const name = camelCase(written);
    if (!Object.hasOwn(plugin.options, name)) {
      site.problems.add(
        'error',
        `${plugin.name} has no property "${written}"${suggest(name, Object.keys(plugin.options))}`,
        value.at,
      );
      failed = true;
      continue;
    }
    positions[name] = value.at;
    const resolved = await builtInValue(value, plugin.options[name].spec.kind, site);
    if (resolved !== null && resolved !== undefined)
      options[name] = typeof resolved === 'string' ? resolved : new Given(resolved);
  }
  if (failed) throw new AlreadyReported();
  const definition = { name: plugin.name, options, source: { at: model.at, options: positions, namespaces: {} } };
  return plugin.create(await resolveOptions(definition, plugin.options, site), site.loader.contextAt(site));
}

function builtInValue(value: BeanValue, kind: OptionKind, site: Site): unknown {
  if (kind === 'ignored') return '';
  if (value.kind !== 'text' || !['uri', 'template', 'condition'].includes(kind)) return valueOf(value, site);
  // In text that may hold Simple, `${...}` is the container's placeholder only if there is such a property.
  return value.text.replace(/\$\{([\w.-]+)\}/g, (whole, key: string) => site.placeholders.property(key) ?? whole);
}
