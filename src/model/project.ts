import type { Position } from '../base/position';
import type { Definition } from './definition';

/** Everything that a project's route files say. */
export interface ProjectModel {
  readonly scopes: readonly Scope[];
  readonly beans: readonly BeanModel[];
  readonly propertySources: readonly PropertySource[];
}

/** A `camelContext`, or a file without one. Its clauses (`onException`, `errorHandler`, ...) cover its own routes. */
export interface Scope {
  /** Set on a `routeContext`, whose routes belong to the `camelContext` that refers to it. */
  readonly routeContextId?: string;
  readonly definitions: readonly Definition[];
}

export interface BeanModel {
  readonly id: string | undefined;
  readonly className: string | undefined;
  /** Set in place of a class when the bean is just a list or a map. */
  readonly value?: BeanValue;
  readonly constructorArguments: readonly BeanValue[];
  readonly properties: ReadonlyMap<string, BeanValue>;
  /** It defines nothing, and only says that another file defines a component under this id. */
  readonly isExpected?: boolean;
  /** The bean is this static field of the class. */
  readonly staticField?: string;
  readonly factoryBean?: string;
  readonly factoryMethod?: string;
  /** Set if the class is a builder: it takes the properties, and this method of it gives the bean. */
  readonly builderMethod?: string;
  readonly initMethod?: string;
  readonly destroyMethod?: string;
  /** The ids of beans that are made and started before it, and stopped after it. */
  readonly dependsOn?: readonly string[];
  /** What its definition says that has no effect here, as notices. */
  readonly notices?: readonly string[];
  /** A new instance for each place that refers to the bean. */
  readonly prototype?: boolean;
  readonly at: Position;
}

export type BeanValue = { readonly at: Position } & (
  | { readonly kind: 'text'; readonly text: string; readonly type?: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'ref'; readonly id: string }
  | { readonly kind: 'bean'; readonly bean: BeanModel }
  | { readonly kind: 'list'; readonly items: readonly BeanValue[] }
  | { readonly kind: 'map'; readonly entries: ReadonlyMap<string, BeanValue> }
);

/** Where placeholders get their values: a properties file, or defaults written in the route file. */
export type PropertySource = { readonly at: Position } & (
  | { readonly location: string; readonly optional: boolean; readonly encoding?: string }
  | { readonly defaults: ReadonlyMap<string, string> }
);
