import { ConfigError } from '../base/errors';
import type { Position } from '../base/position';
import type { Registry } from '../engine/load/registry';
import { structure } from '../engine/load/structure';
import { unknownName } from '../engine/load/unsupported';
import type { Definition } from '../model/definition';
import type { Problems } from '../model/problems';
import type { BeanModel, ProjectModel, PropertySource } from '../model/project';
import { readBean, readValue } from './bean-definitions';
import { Binder } from './bind';
import { configuredSources, readPropertySources } from './property-sources';
import { respell } from './spellings';
import { entryOf, type Syntax, textIn } from './syntax';

/** Elements that only hold others. */
const CONTAINERS = [
  'beans',
  'blueprint',
  'camel',
  'routes',
  'rests',
  'routeTemplates',
  'templatedRoutes',
  'routeConfigurations',
];
/** Elements whose content a `camelContext` can refer to. */
const CONTEXTS = ['routeContext', 'restContext', 'routeTemplateContext', 'routeConfigurationContext'];

/** Elements that mean nothing here, and why. */
const WITHOUT_EFFECT: Readonly<Record<string, string>> = {
  jmxAgent: 'there is no JMX; use the console and its metrics',
  mbeanExport: 'there is no JMX; use the console and its metrics',
  streamCaching: 'a body can always be read again',
  threadPool: 'there are no thread pools',
  threadPoolProfile: 'there are no thread pools',
  template: 'use engine.send and engine.request',
  fluentTemplate: 'use engine.send and engine.request',
  consumerTemplate: 'use pollEnrich',
  globalOptions: 'settings are properties named guanaco.*',
  annotationConfig: 'there are no Java annotations',
  componentScan: 'Java classes are not scanned; a route that uses one needs a bean of that name',
  annotationDriven: 'there are no Java annotations',
  reference: 'there is no OSGi registry; a route that uses this id needs a bean of that name',
  referenceList: 'there is no OSGi registry; a route that uses this id needs a bean of that name',
  service: 'there is no OSGi registry',
};

/** The interfaces of an OSGi reference that a `JmsComponent` bean can stand in for. */
const COMPONENT_INTERFACE = /^org\.apache\.camel\.Component$|\.(?:Jms|ActiveMQ)Component$/;

const NO_PROFILES = 'profile is not supported; put the beans of each profile in a file, and run with one of them';

const NO_BROKER =
  'no broker is started, and nothing listens on its connectors; ' +
  'jms: and activemq: URIs are served by the RabbitMQ of guanaco.rabbitmq.url';

function whyWithoutEffect(name: string, parent: string | undefined): string | undefined {
  const isGlobalOption = parent === 'camelContext' && (name === 'properties' || name === 'property');
  if (isGlobalOption) return WITHOUT_EFFECT.globalOptions;
  return Object.hasOwn(WITHOUT_EFFECT, name) ? WITHOUT_EFFECT[name] : undefined;
}

/** What an element stands for when it is written beside the routes. */
function asDefinition(node: Syntax, parent: string | undefined): Syntax {
  if (node.name === 'from') return respell({ ...node, name: 'route', text: undefined, entries: [node] });
  // In Spring and Blueprint, an error handler takes effect only where `errorHandlerRef` names it.
  const isNamedHandler = node.name === 'errorHandler' && parent !== undefined && entryOf(node, 'id');
  return isNamedHandler ? { ...node, name: 'errorHandlerDefinition' } : node;
}

export interface Import {
  readonly location: string;
  /** It is the name of Java routes, whose rewritten files are expected in `routes/<name>/`. */
  readonly isJava?: boolean;
  readonly at: Position;
}

/** Collects the model of a project from the syntax of its files. */
export class ModelReader {
  readonly #scopes: { routeContextId?: string; definitions: Definition[] }[] = [];
  readonly #beans: BeanModel[] = [];
  readonly #propertySources: PropertySource[] = [];
  readonly #binder: Binder;
  #imports: Import[] = [];

  constructor(
    private readonly registry: Registry,
    private readonly problems: Problems,
  ) {
    this.#binder = new Binder(registry, problems);
  }

  get model(): ProjectModel {
    const scopes = this.#scopes.filter(({ definitions, routeContextId }) => definitions.length > 0 || routeContextId);
    return { scopes, beans: this.#beans, propertySources: this.#propertySources };
  }

  /** Reads the top-level items of one file. Answers the files that it imports. */
  addFile(items: readonly Syntax[]): Import[] {
    this.#imports = [];
    this.#readAll(items, this.#newScope(), undefined);
    return this.#imports;
  }

  #newScope(routeContextId?: string): Definition[] {
    const definitions: Definition[] = [];
    this.#scopes.push({ routeContextId, definitions });
    return definitions;
  }

  #readAll(items: readonly Syntax[], scope: Definition[], parent: string | undefined): void {
    for (const item of items) {
      if (item.form !== 'element' || item.name === 'description') continue;
      try {
        this.#read(respell(item), scope, parent);
      } catch (error) {
        this.problems.addError(error, item.at);
      }
    }
  }

  #read(node: Syntax, scope: Definition[], parent: string | undefined): void {
    const { name, at } = node;
    // In YAML, each item under `beans` is a bean; in XML, `beans` is Spring's root.
    if (name === 'bean' || (name === 'beans' && entryOf(node, 'type'))) return this.#addBean(node);
    if (name === 'beans' && textIn(node, 'profile')) throw new ConfigError(NO_PROFILES);
    if (CONTAINERS.includes(name)) return this.#readAll(node.entries, scope, name);
    if (CONTEXTS.includes(name)) return this.#readAll(node.entries, this.#newScope(textIn(node, 'id')), name);
    if (name === 'reference' && COMPONENT_INTERFACE.test(textIn(node, 'interface') ?? ''))
      return this.#expectComponent(node);
    const reason = whyWithoutEffect(name, parent);
    if (reason !== undefined) return this.problems.add('notice', `${name} has no effect: ${reason}`, at);

    switch (name) {
      case 'camelContext':
        return this.#readCamelContext(node);
      case 'dataFormats':
        return this.#readDataFormats(node, scope);
      case 'import':
        return void this.#imports.push({ location: textIn(node, 'resource') ?? '', at });
      case 'package':
      case 'routeBuilder':
        return this.#addJavaRoutes(node);
      case 'properties':
      case 'propertyPlaceholder':
      case 'cmProperties':
        return void this.#propertySources.push(...readPropertySources(node, this.problems));
      case 'map':
      case 'list':
      case 'set':
        return this.#addCollection(node);
      case 'constant':
        return this.#addConstant(node);
      case 'broker':
        return this.problems.add('warning', NO_BROKER, at);
      default:
        return this.#define(asDefinition(node, parent), scope);
    }
  }

  #define(node: Syntax, scope: Definition[]): void {
    const { registry } = this;
    const plugin = registry.find('clause', node.name) ?? registry.find('declaration', node.name);
    const shape = Object.hasOwn(structure, node.name) ? structure[node.name] : plugin;
    if (shape) return void scope.push(this.#binder.bind(node, shape, plugin?.name));
    const known = [
      ...Object.keys(structure),
      ...CONTAINERS,
      'bean',
      'from',
      ...registry.names('clause'),
      ...registry.names('declaration'),
    ];
    const message = registry.find('step', node.name)
      ? `${node.name} is a step, and must stand in a route`
      : unknownName('element', node.name, known);
    this.problems.add('error', message, node.at);
  }

  #readCamelContext(node: Syntax): void {
    const scope = this.#newScope();
    const attributes = node.entries.filter(({ form }) => form === 'key');
    this.#define({ ...node, entries: attributes.filter(({ name }) => name !== 'errorHandler') }, scope);
    for (const handler of attributes.filter(({ name }) => name === 'errorHandler')) this.#define(handler, scope);
    this.#readAll(node.entries, scope, node.name);
  }

  #readDataFormats(node: Syntax, scope: Definition[]): void {
    for (const format of node.entries) {
      const entries = [...format.entries.filter(({ name }) => name === 'id'), format];
      this.#define({ name: 'dataFormat', form: 'element', at: format.at, entries }, scope);
    }
  }

  #addJavaRoutes(node: Syntax): void {
    const location = (textIn(node, 'ref') ?? node.text ?? '').trim();
    this.#imports.push({ location, isJava: true, at: node.at });
  }

  #addBean(node: Syntax): void {
    const bean = readBean(node);
    const sources = configuredSources(bean, this.problems);
    if (sources) this.#propertySources.push(...sources);
    else this.#beans.push(bean);
  }

  #expectComponent(node: Syntax): void {
    const id = textIn(node, 'id');
    this.#beans.push({
      id,
      className: undefined,
      isExpected: true,
      constructorArguments: [],
      properties: new Map(),
      at: node.at,
    });
  }

  /** Spring's `util:constant`. */
  #addConstant(node: Syntax): void {
    const [, className, staticField] = /^(?:(.*)\.)?(.*)$/s.exec(textIn(node, 'staticField') ?? '')!;
    const id = textIn(node, 'id');
    this.#beans.push({ id, className, staticField, constructorArguments: [], properties: new Map(), at: node.at });
  }

  /** Spring's `util:map`, `util:list` and `util:set`. */
  #addCollection(node: Syntax): void {
    const { at } = node;
    this.#beans.push({
      id: textIn(node, 'id'),
      className: undefined,
      value: readValue(node),
      constructorArguments: [],
      properties: new Map(),
      at,
    });
  }
}
