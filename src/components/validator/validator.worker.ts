// libxml2 runs only here: it is slow to load, keeps global state and never gives memory back.
import type { ErrorDetail } from 'libxml2-wasm';
import { DataError } from '../../base/errors';
import { expandXml } from '../../xml/expand';
import type { XmlOptions } from '../../xml/options';
import { parseXml } from '../../xml/parse';
import { serve } from '../xml-workers/serve';
import type { ValidationJob, Violation } from './job';
import { nodeFinder } from './node-paths';
import { loadSchema, type Schema } from './schema';

function faultsOf({ library, validator }: Schema, expanded: string): ErrorDetail[] {
  let document: InstanceType<typeof library.XmlDocument> | undefined;
  try {
    // Our own limits have been applied.
    document = library.XmlDocument.fromBuffer(Buffer.from(expanded), { option: library.ParseOption.XML_PARSE_HUGE });
    validator.validate(document);
    return [];
  } catch (error) {
    if (!(error instanceof library.XmlLibError) || error.details.length === 0) throw error;
    return error.details;
  } finally {
    document?.dispose();
  }
}

/** libxml2 sees the expanded text, whose lines are not the file's. So each fault is placed by its node. */
function violationsOf(schema: Schema, content: Uint8Array | string, options: XmlOptions): Violation[] {
  try {
    const faults = faultsOf(schema, expandXml(content, options));
    if (faults.length === 0) return [];
    const find = nodeFinder(parseXml(content, { ...options, positions: true }));
    return faults.map(({ message, xpath = '' }) => ({ ...find(xpath).position, message: message.trim() }));
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return [{ ...error.at, message: error.reason }];
  }
}

export default serve<ValidationJob, Schema, Violation[]>({
  compile: ({ resource, isDtd }, options) => loadSchema(resource, isDtd, options),
  run: (schema, { document }, options) =>
    document
      ? violationsOf(schema, document.content, { ...options, file: document.file, charset: document.charset })
      : [],
});
