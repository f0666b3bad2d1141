import type { Property } from '../entity/definition';

/** Leads to one single value: a scalar or a reference, through any embedded values on the way. */
export type PropertyPath = readonly Property[];

/**
 * A checked condition, with values in their stored form. As in SQL, only `null` matches a missing value.
 * Text is compared case by case, except by `ilike`. In a pattern `%` is any text, `_` is one character, and `\` takes
 * the next character as it is. An `and` of nothing matches every row, an `or` of nothing none. A list is never empty.
 */
export type Condition =
  | { readonly op: 'and' | 'or'; readonly conditions: readonly Condition[] }
  | { readonly op: 'null' | 'notNull'; readonly path: PropertyPath }
  | { readonly op: 'eq' | 'ne' | 'lt' | 'lte' | 'gt' | 'gte'; readonly path: PropertyPath; readonly value: unknown }
  | { readonly op: 'like' | 'notLike' | 'ilike' | 'notIlike'; readonly path: PropertyPath; readonly value: string }
  | { readonly op: 'in' | 'notIn'; readonly path: PropertyPath; readonly values: readonly unknown[] };

export const EVERY_ROW: Condition = { op: 'and', conditions: [] };

/** Missing values sort as the greatest. Decimals sort as numbers. */
export interface SortKey {
  readonly path: PropertyPath;
  readonly descending: boolean;
}

export interface StoreQuery {
  readonly where: Condition;
  /** Always ends with the id, so the order is total. */
  readonly sort: readonly SortKey[];
  readonly offset?: number;
  readonly limit?: number;
  /** Keeps other transactions from changing the rows until this one ends; `skip` leaves out rows that others hold. */
  readonly lock?: 'wait' | 'skip';
}
