import type { XmlOptions } from '../../../xml/options';
import { loadStylesheet, type Stylesheet, type StylesheetOptions } from '../../../xslt/stylesheet';
import type { Resource } from '../../xml-workers/protocol';
import type { Transform } from '../engine';

export function compileStylesheet(
  { file, text, roots }: Resource,
  options: XmlOptions,
  functions?: object,
): Stylesheet {
  return loadStylesheet(
    { file, text },
    { ...options, roots, projectFolder: roots[0], functions: functions as StylesheetOptions['functions'] },
  );
}

export function guanacoEngine(resource: Resource, options: XmlOptions): Transform {
  const sheet = compileStylesheet(resource, options);
  return ({ document: { content, file, charset }, parameters, onMessage }) =>
    sheet.toBytes(content, { file, charset, onMessage, parameter: (name) => parameters.get(name) });
}
