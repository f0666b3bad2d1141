import { suggest } from '../../base/suggest';
import type { Binding } from '../../dao/access/binding';
import type { Draft } from '../../dao/access/draft';
import { draftOf } from '../../dao/access/drafting';
import { insert, objectOf } from '../../dao/access/inserting';
import { merge } from '../../dao/access/merging';
import type { Dao } from '../../dao/dao';
import type { Key, Relation } from '../../dao/entity/definition';
import type { AnyObject } from '../../dao/entity/infer';
import { ObjectNotFoundError, ValidationError } from '../../dao/errors';
import type { BusinessObject } from '../../dao/objects/business-object';
import { allOf } from '../../dao/query/criteria';
import { filterFrom } from '../../dao/query/flat-filter';
import type { StoreQuery } from '../../dao/query/query';
import { Intake } from '../../dao/records/intake';
import { RequestError } from './failures';

export type Parameters = Record<string, string | string[] | undefined>;

export const USUAL_PAGE = 100;
export const LARGEST_PAGE = 1000;

/** One entity as the web service offers it. Each request is a transaction, and sees only what the default filter lets through. */
export class Resource {
  readonly name: string;
  readonly #binding: Binding;

  constructor(private readonly dao: Dao) {
    this.#binding = dao.binding;
    this.name = dao.entityName;
  }

  list({ sort, offset, limit, expand, ...filters }: Parameters): Promise<object> {
    const query = this.#query(filters, sort, offset, limit);
    const relations = this.#relations(expand);
    return this.dao.factory.transaction(
      async () => {
        const items: object[] = [];
        for (const object of await this.#binding.find(query)) items.push(await this.#json(object, relations));
        return { items, total: await this.#binding.count(query.where), offset: query.offset, limit: query.limit };
      },
      { readOnly: true },
    );
  }

  get(id: string, { expand }: Parameters): Promise<object> {
    const relations = this.#relations(expand);
    return this.dao.factory.transaction(async () => this.#json(await this.#find(id), relations), { readOnly: true });
  }

  create(body: unknown): Promise<{ id: string; json: object }> {
    const binding = this.#binding;
    const draft = draftOf(binding, body ?? null, new Intake(), 'whole');
    withoutManagedValues(binding, draft, '', true);
    return this.dao.factory.transaction(async () => {
      const object = (draft.object = await objectOf(binding, draft));
      await binding.writing((transaction) => insert(binding, [draft], transaction));
      return { id: String(object.id), json: await this.#json(object, [...(draft.children?.keys() ?? [])]) };
    });
  }

  /** `replace` gives every property that the body leaves out its default; `merge` leaves it as it is. Children stay unless given. */
  update(id: string, body: unknown, how: 'replace' | 'merge'): Promise<object> {
    const binding = this.#binding;
    const key = binding.definition.id;
    const draft = draftOf(binding, body ?? null, new Intake(), 'some');
    withoutManagedValues(binding, draft, '', false);
    if (how === 'replace') draft.row = { ...binding.codec.reader.blankRow(), ...draft.row };
    return this.dao.factory.transaction(async () => {
      const object = await this.#find(id, 'wait');
      if ((draft.row[key.name] ??= object.id) !== object.id) {
        throw new ValidationError(this.name, [{ property: key.name, message: 'differs from the key in the path' }]);
      }
      await binding.writing((transaction) => merge(binding, [draft], { by: [key], missing: 'fail' }, transaction));
      return this.#json(draft.object!, [...(draft.children?.keys() ?? [])]);
    });
  }

  async delete(id: string): Promise<void> {
    await this.dao.factory.transaction(async () => this.dao.delete((await this.#find(id, 'wait')) as AnyObject));
  }

  async #find(id: string, lock?: 'wait'): Promise<BusinessObject> {
    const binding = this.#binding;
    const missing = new ObjectNotFoundError(`there is no ${this.name} with this key`);
    let key: Key | null;
    try {
      key = binding.criteria().key(id);
    } catch (error) {
      throw error instanceof ValidationError ? missing : error;
    }
    if (key === null) throw missing;
    const query = binding.keyQuery([key]);
    const [object] = await binding.find({ ...query, where: allOf([query.where, this.dao.defaultCondition()]), lock });
    if (!object) throw missing;
    return object;
  }

  #query(filters: Parameters, sort: Parameters[string], offset: unknown, limit: unknown): StoreQuery {
    const criteria = this.#binding.criteria();
    const pairs = Object.entries(filters).flatMap(([name, values]) =>
      [values].flat().map((value) => [name, value] as const),
    );
    try {
      const size = criteria.amount('limit', limit) ?? USUAL_PAGE;
      if (size > LARGEST_PAGE)
        throw new ValidationError('query', [{ property: 'limit', message: `is at most ${LARGEST_PAGE}` }]);
      const where = allOf([this.dao.defaultCondition(), criteria.where(filterFrom(pairs))]);
      return { where, sort: criteria.sort(sort), offset: criteria.amount('offset', offset) ?? 0, limit: size };
    } catch (error) {
      throw error instanceof ValidationError ? new RequestError(400, error.reason, error.problems) : error;
    }
  }

  #relations(expand: Parameters[string] = []): Relation[] {
    const { relations = [] } = this.#binding.definition;
    return [...new Set([expand].flat().flatMap((names) => names.split(',')))].map((name) => {
      const relation = relations.find((each) => each.name === name);
      if (relation) return relation;
      const known = relations.map((each) => each.name);
      throw new RequestError(400, `expand: ${this.name} has no children named ${name}${suggest(name, known)}`);
    });
  }

  async #json(object: BusinessObject, relations: readonly Relation[]): Promise<object> {
    const json = object.toJSON();
    for (const relation of relations) {
      const child = this.dao.factory.getDao(relation.target);
      const where = allOf([child.binding.childrenOf(relation, [object.id]), child.defaultCondition()]);
      const children = await child.binding.find({ where, sort: child.binding.criteria().sort(relation.sort) });
      json[relation.name] = relation.many ? children.map((each) => each.toJSON()) : (children[0]?.toJSON() ?? null);
    }
    return json;
  }
}

/** A caller sets neither the dates nor a key that the store generates: one huge key would use up all the others. */
function withoutManagedValues(binding: Binding, draft: Draft, prefix: string, isNew: boolean): void {
  const { id, generator } = binding.definition;
  for (const date of binding.codec.dates) if (date in draft.row) draft.row[date] = null;
  if (generator === 'native' && (draft.row[id.name] ?? null) !== null) {
    if (isNew)
      throw new ValidationError(binding.name, [{ property: prefix + id.name, message: 'is generated; leave it out' }]);
    draft.mustExist = true;
  }
  for (const [relation, children] of draft.children ?? []) {
    const child = binding.host.other(relation.target);
    const childrenAreNew = isNew || (prefix !== '' && !draft.mustExist && generator === 'native');
    children.forEach((each, index) =>
      withoutManagedValues(child, each, `${prefix}${relation.name}[${index}].`, childrenAreNew),
    );
  }
}
