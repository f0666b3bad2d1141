import type { EntityLookup, Row, ScalarType, Shape } from '../entity/definition';
import { scalarConverter } from './convert';
import { Reading } from './reading';

/** A stored value as JSON holds it without loss. A `long` is a number while that is exact, and text beyond. */
export function scalarToJson(type: ScalarType, value: unknown): unknown {
  if (value === null) return null;
  if (type === 'long') return Number.isSafeInteger(Number(value)) ? Number(value) : (value as bigint).toString();
  if (type === 'timestamp') return (value as Date).toISOString();
  return type === 'binary' ? (value as Buffer).toString('base64') : value;
}

/** Any stored value as JSON. A map becomes an object. */
export function toJsonValue(shape: Shape, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  switch (shape.kind) {
    case 'scalar':
      return scalarToJson(shape.type, value);
    case 'reference':
      return typeof value === 'bigint' ? scalarToJson('long', value) : value;
    case 'embedded':
      return Object.fromEntries(
        shape.properties.map((part) => [part.name, toJsonValue(part, (value as Row)[part.name])]),
      );
    case 'collection': {
      const { key, element } = shape;
      if (!key) return (value as unknown[]).map((member) => toJsonValue(element, member));
      return Object.fromEntries(
        (value as [unknown, unknown][]).map(([name, member]) => [
          String(scalarToJson(key.type, name)),
          toJsonValue(element, member),
        ]),
      );
    }
  }
}

/** The way back from `toJsonValue`. */
export function fromJsonValue(shape: Shape, json: unknown, entity: EntityLookup): unknown {
  if (json === null || json === undefined) return shape.kind === 'collection' ? [] : null;
  switch (shape.kind) {
    case 'scalar':
      return scalarConverter(shape)(json, new Reading({ decimalSeparator: '.' }));
    case 'reference':
      return fromJsonValue(entity(shape.target).id, json, entity);
    case 'embedded':
      return Object.fromEntries(
        shape.properties.map((part) => [part.name, fromJsonValue(part, (json as Row)[part.name], entity)]),
      );
    case 'collection': {
      const { key, element } = shape;
      if (!key) return (json as unknown[]).map((member) => fromJsonValue(element, member, entity));
      return Object.entries(json as Row).map(([name, member]) => [
        fromJsonValue(key, name, entity),
        fromJsonValue(element, member, entity),
      ]);
    }
  }
}
