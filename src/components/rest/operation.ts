import type { DataFormat } from '../../engine/plugin/contracts';
import type { Gate } from '../platform-http/binding';
import type { Inherited, RestOptions, VerbOptions } from './schema';

export interface Parameter {
  readonly name: string;
  readonly type: 'path' | 'query' | 'header' | 'body' | 'formData';
  readonly required: boolean;
  readonly defaultValue: string | undefined;
  /** Any value, if there are none. */
  readonly allowed: readonly string[];
  readonly isList: boolean;
}

/** One method on one path, with all that it inherits. */
export interface Operation extends Inherited {
  /** In lower case. */
  readonly method: string;
  /** Without the context path. */
  readonly path: string;
  readonly consumes: readonly string[];
  readonly produces: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly xml?: DataFormat;
  /** What it was written as, unless it comes from a specification. */
  readonly written?: { readonly rest: RestOptions; readonly verb: VerbOptions };
}

/** What the `rest` declarations of an engine have said. */
export class RestApi {
  configuration: Configuration | undefined;
  readonly operations = new Map<string, Operation>();
  /** The specifications of `openApi`, as they were read. */
  readonly specifications: object[] = [];
}

export interface Configuration extends Inherited {
  readonly contextPath: string | undefined;
  readonly host: string | undefined;
  readonly port: number | undefined;
  readonly corsHeaders: ReadonlyMap<string, string>;
  readonly apiProperty: ReadonlyMap<string, string>;
  readonly prettyPrint: boolean;
  readonly gate?: Gate;
}

export const restApi = (): RestApi => new RestApi();

export function operationKey(method: string, path: string): string {
  return `${method.toLowerCase()}:${path}`;
}

/** Of the levels, innermost first, each option is taken from the first that has it. */
export function inherit(...levels: readonly (Inherited | undefined)[]): Inherited {
  const first = <Name extends keyof Inherited>(name: Name): Inherited[Name] =>
    levels.map((level) => level?.[name]).find((value) => value !== undefined);
  return {
    bindingMode: first('bindingMode'),
    skipBindingOnErrorCode: first('skipBindingOnErrorCode'),
    clientRequestValidation: first('clientRequestValidation'),
    enableCORS: first('enableCORS'),
    enableNoContentResponse: first('enableNoContentResponse'),
  };
}
