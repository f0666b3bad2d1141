import type { Position } from '../base/position';

/**
 * One element of a route file: a route, a step, an expression, a clause. XML, YAML and the builder give the same
 * definitions, under today's Camel names. Values are still text, with their placeholders in them.
 */
export interface Definition {
  readonly name: string;
  readonly options: Readonly<Record<string, OptionValue>>;
  readonly source: Source;
}

export type OptionValue =
  string | Given | Definition | readonly string[] | readonly Definition[] | ReadonlyMap<string, string>;

/** Where a definition was written. */
export interface Source {
  readonly at: Position;
  readonly options: Readonly<Record<string, Position>>;
  /** The XML namespace prefixes in scope there. */
  readonly namespaces: Readonly<Record<string, string>>;
}

/** A live value in place of text: a function given to the builder, or a bean given to another bean. */
export class Given {
  constructor(readonly value: unknown) {}
}

export function isDefinition(value: unknown): value is Definition {
  return typeof value === 'object' && value !== null && 'source' in value && 'options' in value;
}

/** The definitions that an option holds: none, one or many. */
export function definitionsOf(value: OptionValue | undefined): readonly Definition[] {
  return (Array.isArray(value) ? (value as unknown[]) : [value]).filter(isDefinition);
}

export function textOf(definition: Definition, option: string): string | undefined {
  const value = definition.options[option];
  return typeof value === 'string' ? value : undefined;
}

export function positionOf(definition: Definition, option: string): Position {
  return definition.source.options[option] ?? definition.source.at;
}

/** A definition made by code, such as the route that a `rest` verb stands for. */
export function definitionAt(at: Position, name: string, options: Record<string, OptionValue | undefined>): Definition {
  const present = Object.entries(options).filter((entry): entry is [string, OptionValue] => entry[1] !== undefined);
  return { name, options: Object.fromEntries(present), source: { at, options: {}, namespaces: {} } };
}
