import { suggest } from '../../../base/suggest';
import type { XmlNode } from '../../../xml/tree';
import type { EntityDefinition, KeyGeneration, ScalarProperty } from '../../entity/definition';
import type { ConfigContext } from '../context';
import { columnName, isRelation, MemberReader, type MappingContext } from './members';
import { readRelation, type Mapped } from './relations';
import { fault, requiredAttribute, type Notices } from './source';
import { parametersOf, Types } from './types';
import { checkVocabulary } from './vocabulary';

const GENERATORS = new Map(
  Object.entries({
    native: `native identity sequence sequence-identity enhanced-sequence increment hilo seqhilo enhanced-table table
      IdentityGenerator SequenceGenerator SequenceStyleGenerator IncrementGenerator TableGenerator MultipleHiLoPerTableGenerator`,
    uuid: 'uuid uuid2 uuid.hex guid UUIDGenerator UUIDHexGenerator',
    assigned: 'assigned foreign Assigned ForeignGenerator',
  }).flatMap(([generation, names]) => names.split(/\s+/).map((name) => [name, generation as KeyGeneration] as const)),
);

const simpleName = (javaClass: string): string => javaClass.replace(/^.*[.$]/, '');

/** `shop.CustomerDTO` maps the entity `Customer`. */
const entityName = (javaClass: string): string => simpleName(javaClass).replace(/(?<=.)(?:DTO|Dto)$/, '');

const nameOfClass = (element: XmlNode): string =>
  element.attribute('entity-name') ?? entityName(requiredAttribute(element, 'name'));

/** The entities of some `<hibernate-mapping>` elements, which may refer to each other. */
export async function readEntities(
  roots: readonly XmlNode[],
  config: ConfigContext,
  notices: Notices,
): Promise<EntityDefinition[]> {
  for (const root of roots) checkVocabulary(root, notices);
  const classes = roots.flatMap((root) => root.elements('class'));
  const names = classes.map(nameOfClass);
  const context: MappingContext = {
    types: new Types(roots, config),
    notices,
    target: (element) => targetOf(element, names),
  };
  const entities = new Map<string, Mapped>();
  for (const [index, element] of classes.entries()) {
    if (entities.has(names[index]))
      throw fault(element, `${names[index]} is mapped twice; give one of the two an entity-name`);
    entities.set(names[index], await readClass(element, context));
  }
  for (const [index, element] of classes.entries()) {
    const owner = entities.get(names[index])!;
    owner.relations.push(
      ...element
        .elements()
        .filter(isRelation)
        .map((member) => readRelation(member, owner, entities, context)),
    );
  }
  return [...entities.values()];
}

function targetOf(element: XmlNode, names: readonly string[]): string {
  const javaClass = element.attribute('class');
  const named = element.attribute('entity-name') ?? (javaClass && entityName(javaClass));
  const found = named ?? names.find((name) => name.toLowerCase() === element.attribute('name')?.toLowerCase());
  if (found) return found;
  throw fault(element, `<${element.localName}> needs the attribute class, as there is no Java class to ask`);
}

async function readClass(element: XmlNode, context: MappingContext): Promise<Mapped> {
  const root = element.parent!;
  const className = element.attribute('name');
  const table = element.attribute('table') ?? simpleName(element.attribute('entity-name') ?? className!);
  const idElement = element.element('id');
  if (!idElement) throw fault(element, '<class> needs an <id>');
  const idName = idElement.attribute('name') ?? 'id';
  const column = columnName(idElement, idName);
  const reader = new MemberReader(context, table, column);
  const { generator, sequence } = readGenerator(idElement.element('generator'), context.notices);
  const isNumber = generator === 'native' || idElement.element('generator')?.attribute('class') === 'foreign';
  const shape = await reader.scalar(idElement, isNumber ? 'long' : 'string');
  // A UUID is written with its dashes here, where Hibernate's uuid generator leaves them out.
  const length = generator === 'uuid' && shape.length !== undefined ? Math.max(shape.length, 36) : shape.length;
  const id: ScalarProperty = { ...shape, length, name: idName, column };
  const properties = [id, ...(await reader.members(element))];
  const versionName = (element.element('version') ?? element.element('timestamp'))?.attribute('name');
  const javaPackage = root.attribute('package');
  return {
    name: nameOfClass(element),
    table,
    schema: element.attribute('schema') ?? root.attribute('schema'),
    id,
    generator,
    sequence,
    properties,
    version: properties.find(({ name }) => name === versionName) as ScalarProperty | undefined,
    relations: [],
    uniqueKeys: [...reader.uniqueKeys.values()],
    javaClass: javaPackage && className && !className.includes('.') ? `${javaPackage}.${className}` : className,
    at: element.position,
  };
}

function readGenerator(
  element: XmlNode | undefined,
  notices: Notices,
): { generator: KeyGeneration; sequence?: string } {
  if (!element) return { generator: 'assigned' };
  const name = requiredAttribute(element, 'class').replace(/^org\.hibernate\.id\.(?:enhanced\.)?/, '');
  const generator = GENERATORS.get(name);
  if (!generator)
    throw fault(
      element,
      `the id generator ${name} is not known${suggest(name, GENERATORS.keys()) || '; use native, sequence, uuid or assigned'}`,
    );
  const {
    sequence_name: sequenceName,
    sequence = sequenceName,
    ...others
  } = parametersOf(element) as Record<string, string | undefined>;
  for (const parameter of Object.keys(others))
    if (parameter !== 'property') notices.idle(`the generator's ${parameter}`);
  if (!/hilo|table/i.test(name)) return { generator, sequence };
  notices.say(
    `${name} is taken as native; a Java program must not insert into this table at the same time`,
    element.position,
  );
  return { generator };
}
