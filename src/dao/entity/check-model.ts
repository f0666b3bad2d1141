import { ConfigError } from '../../base/errors';
import { suggest } from '../../base/suggest';
import type { EntityDefinition, Shape } from './definition';

/** Refuses an entity that points at something which its factory does not have. */
export function checkLinks(entity: EntityDefinition, all: ReadonlyMap<string, EntityDefinition>): void {
  const fail = (property: string, reason: string): never => {
    throw new ConfigError(`${entity.name}.${property}: ${reason}`, { at: entity.at });
  };
  const target = (property: string, name: string): EntityDefinition =>
    all.get(name) ?? fail(property, `unknown entity ${name}${suggest(name, all.keys())}`);
  for (const property of entity.properties) for (const name of targetsOf(property)) target(property.name, name);
  for (const relation of entity.relations ?? []) {
    const { properties, name } = target(relation.name, relation.target);
    const by =
      properties.find((property) => property.name === relation.by) ??
      fail(
        relation.name,
        `${name} has no property ${relation.by}${suggest(
          relation.by,
          properties.map((each) => each.name),
        )}`,
      );
    if (by.kind === 'reference' ? by.target !== entity.name : by.kind !== 'scalar') {
      fail(relation.name, `${name}.${by.name} cannot hold the key of a ${entity.name}`);
    }
  }
}

function targetsOf(shape: Shape): string[] {
  if (shape.kind === 'reference') return [shape.target];
  if (shape.kind === 'embedded') return shape.properties.flatMap(targetsOf);
  return shape.kind === 'collection' ? targetsOf(shape.element) : [];
}
