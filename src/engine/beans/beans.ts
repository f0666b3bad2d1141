import { type Classes, isClass, simpleClassName } from '../../base/classes';
import { ConfigError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import { nearest, suggest } from '../../base/suggest';
import { MissingError } from '../../model/problems';
import type { BeanModel } from '../../model/project';
import type { Registry } from '../load/registry';
import { attempt, located, type Site } from '../load/site';
import type { BeanPlugin } from '../plugin/definitions';
import { instantiate } from './instantiate';

/** An engine's beans by id: the host's, then those that route files define, then those that need no definition. */
export class Beans {
  readonly #models = new Map<string, BeanModel>();
  readonly #anonymous: BeanModel[] = [];
  readonly #instances = new Map<string, Promise<unknown>>();
  readonly #expected = new Set<string | undefined>();
  readonly #making: string[] = [];

  constructor(
    readonly classes: Classes,
    private readonly registry: Registry,
    private readonly fromHost: Readonly<Record<string, unknown>>,
    private readonly root: () => Site,
  ) {}

  define(model: BeanModel): void {
    if (model.isExpected) return void this.#expected.add(model.id);
    const earlier = model.id === undefined ? undefined : this.#models.get(model.id);
    if (earlier) {
      const message = `the bean ${model.id} replaces the one defined at ${formatPosition(earlier.at)}`;
      this.root().problems.add('warning', message, model.at);
    }
    if (model.id === undefined) this.#anonymous.push(model);
    else this.#models.set(model.id, model);
  }

  /** Adds a value that a declaration made. */
  add(id: string, value: unknown): void {
    this.#instances.set(id, Promise.resolve(value));
  }

  has(id: string): boolean {
    return Object.hasOwn(this.fromHost, id) || this.#models.has(id) || this.#instances.has(id);
  }

  ids(builtInClasses?: readonly string[]): string[] {
    const all = [...new Set([...Object.keys(this.fromHost), ...this.#models.keys(), ...this.#instances.keys()])];
    if (!builtInClasses) return all;
    const wanted = builtInClasses.map((name) => this.registry.find('bean', name));
    return all.filter((id) => this.isBuiltIn(id) && wanted.includes(this.#builtInOf(id)));
  }

  /** Whether a file counts on another to define this component, and none does. */
  isAwaited(id: string): boolean {
    return this.#expected.has(id) && !this.has(id);
  }

  isBuiltIn(id: string): boolean {
    return this.#builtInOf(id) !== undefined;
  }

  /** The ids of the built-in beans that are there without a definition. */
  providedIds(): string[] {
    return this.registry.all('bean').flatMap(({ id }) => id ?? []);
  }

  /** Makes every defined bean, so that its problems show at load even if no route uses it. */
  async makeAll(): Promise<void> {
    for (const [id, { at }] of this.#models) await attempt({ ...this.root(), at }, () => this.get(id));
    for (const model of this.#anonymous) await attempt({ ...this.root(), at: model.at }, () => this.#make(model));
  }

  async get(reference: string): Promise<unknown> {
    const [, kind, name] = /^#?(?:(bean|class|type):)?(.*)$/s.exec(reference.trim())!;
    if (kind === 'class' || kind === 'type') return this.#ofClass(name, kind === 'type');
    if (this.#making.includes(name))
      throw new ConfigError(`beans refer to each other in a circle: ${[...this.#making, name].join(' > ')}`);
    const model = Object.hasOwn(this.fromHost, name) ? undefined : this.#models.get(name);
    if (model?.prototype) return this.#make(model);
    let instance = this.#instances.get(name);
    if (!instance) {
      instance = model ? this.#make(model) : this.#undefined(name);
      this.#instances.set(name, instance);
      if (!model) instance.catch(() => this.#instances.delete(name));
    }
    return instance;
  }

  #builtInOf(id: string): BeanPlugin | undefined {
    const className = Object.hasOwn(this.fromHost, id) ? undefined : this.#models.get(id)?.className;
    return className === undefined ? undefined : this.registry.find('bean', simpleClassName(className));
  }

  async #make(model: BeanModel): Promise<unknown> {
    const site = { ...this.root(), at: model.at };
    this.#making.push(model.id ?? '');
    try {
      return await located(site, () => instantiate(model, site));
    } finally {
      this.#making.pop();
    }
  }

  /** A bean without a definition: the host's, a module in `beans/` of that name, or a built-in one. */
  async #undefined(id: string): Promise<unknown> {
    const found = Object.hasOwn(this.fromHost, id) ? this.fromHost[id] : await this.classes.findInBeansFolder(id);
    if (found !== undefined) return isClass(found) ? new found() : found;
    const provided = this.registry.all('bean').find((plugin) => plugin.id === id);
    if (provided) return this.#ofClass(provided.name, false);
    const known = [...this.ids(), ...this.providedIds()].filter((other) => other !== id);
    const advice = nearest(id, known)
      ? suggest(id, known)
      : `; define it in a route file, write beans/${id}.ts, or give it to createEngine`;
    throw new MissingError(`no bean has the id ${id}${advice}`, { javaClass: 'org.apache.camel.NoSuchBeanException' });
  }

  /** `#class:` makes a new instance, with constructor arguments in brackets. `#type:` prefers a defined bean of that class. */
  async #ofClass(written: string, preferDefined: boolean): Promise<unknown> {
    const [, className, list] = /^(.*?)(?:\((.*)\))?$/s.exec(written)!;
    const sameClass = (model: BeanModel): boolean =>
      simpleClassName(model.className ?? '') === simpleClassName(className);
    const defined = preferDefined ? [...this.#models.values()].find(sameClass) : undefined;
    if (defined) return this.get(defined.id!);
    const site = this.root();
    const { at } = site;
    const constructorArguments = (list?.match(/'[^']*'|"[^"]*"|[^,\s][^,]*/g) ?? []).map((text) =>
      text.startsWith('#')
        ? { kind: 'ref' as const, id: text, at }
        : { kind: 'text' as const, text: text.replace(/^(['"])(.*)\1$/s, '$2'), at },
    );
    return instantiate({ id: undefined, className, constructorArguments, properties: new Map(), at }, site);
  }
}
