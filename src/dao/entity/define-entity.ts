import { BusinessObject } from '../objects/business-object';
import type { EntityDefinition } from './definition';
import { definitionFromSpec, isCustomType } from './from-spec';
import type { EntityObject, Input } from './infer';
import type { EntityOptions, PropertiesSpec } from './spec';

/** The class of an entity's objects. */
export interface EntityClass<T extends BusinessObject = BusinessObject> {
  new (values?: never): T;
  /** @internal */
  readonly definition?: EntityDefinition;
  /** @internal The classes that its properties point to. A factory registers them along with it. */
  readonly related?: readonly EntityClass[];
}

/** What `defineEntity` gives. Extend it to add methods. */
export interface DefinedEntity<P, O extends EntityOptions> {
  new (values?: Partial<Input<EntityObject<P, O>>>): EntityObject<P, O>;
}

/**
 * Defines an entity: its objects' class, their types, and how every store keeps them.
 *
 * ```ts
 * class Customer extends defineEntity('Customer', { name: { type: 'string(80)', required: true }, since: 'date' }) {}
 * ```
 */
export function defineEntity<const P extends PropertiesSpec, const O extends EntityOptions = Record<never, never>>(
  name: string,
  properties: P,
  options?: O,
): DefinedEntity<P, O> {
  return classFor(
    definitionFromSpec(name, properties, options ?? {}),
    classesIn(properties),
  ) as unknown as DefinedEntity<P, O>;
}

function classesIn(spec: unknown): EntityClass[] {
  if (isEntityClass(spec)) return [spec];
  const isPart = typeof spec === 'object' && spec !== null && !isCustomType(spec);
  return isPart ? Object.values(spec).flatMap(classesIn) : [];
}

export function classFor(definition: EntityDefinition, related: readonly EntityClass[] = []): EntityClass {
  const objects = class extends BusinessObject {
    static override readonly definition = definition;
    static readonly related = related;
  };
  return Object.defineProperty(objects, 'name', { value: definition.name });
}

export function isEntityClass(value: unknown): value is EntityClass {
  return typeof value === 'function' && value.prototype instanceof BusinessObject;
}
