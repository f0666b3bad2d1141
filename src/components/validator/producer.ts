import path from 'node:path';
import { DataError } from '../../base/errors';
import { formatPosition } from '../../base/position';
import type { EndpointContext } from '../../engine/plugin/context';
import type { Processor } from '../../engine/plugin/contracts';
import { portableDocument, resourceAt } from '../xml-workers/documents';
import { workerPool } from '../xml-workers/pool';
import type { ValidatorOptions } from './index';
import type { ValidationJob, Violation } from './job';

const MOST_IN_MESSAGE = 100;

/** A document breaks its schema, or is not XML. */
class SchemaValidationError extends DataError {
  constructor(
    schema: string,
    file: string | undefined,
    readonly violations: readonly Violation[],
  ) {
    const lines = violations.slice(0, MOST_IN_MESSAGE).map(({ message, ...at }) => {
      const place = formatPosition(at.file === file ? { ...at, file: undefined } : at);
      return `\n  ${place === '' ? '' : `${place}: `}${message}`;
    });
    const more = violations.length - lines.length;
    super(`not valid against ${schema}:${lines.join('')}${more > 0 ? `\n  and ${more} more` : ''}`, {
      at: { file },
      javaClass: 'org.apache.camel.support.processor.validation.SchemaValidationException',
    });
  }
}

export async function validatorProducer(options: ValidatorOptions, context: EndpointContext): Promise<Processor> {
  const { resourceUri, headerName, schemaLanguage } = options;
  const file = context.resource(resourceUri);
  const isDtd = schemaLanguage === undefined ? /\.dtd$/i.test(file) : schemaLanguage.endsWith('REC-xml');
  const job: ValidationJob = { resource: resourceAt(context, file), isDtd };
  const schema = path.relative(context.folder, file);
  const pool = context.service(workerPool);
  await pool.run('validator', job);

  return async (exchange) => {
    const value = headerName === undefined ? exchange.body : exchange.headers.get(headerName);
    if (value === null || value === undefined) {
      if (!(headerName === undefined ? options.failOnNullBody : options.failOnNullHeader)) return;
      throw headerName === undefined
        ? new DataError('there is no body to validate', { javaClass: 'NoXmlBodyValidationException' })
        : new DataError(`there is no header ${headerName} to validate`, {
            javaClass: 'NoXmlHeaderValidationException',
          });
    }
    const document = await portableDocument(context, exchange, value);
    const violations = await pool.run<Violation[]>('validator', { ...job, document });
    if (violations.length > 0) throw new SchemaValidationError(schema, document.file, violations);
  };
}
