import { defineDeclaration } from '../../engine/plugin/definitions';
import { restOptions } from './schema';

export const restDeclaration = defineDeclaration({
  name: 'rest',
  doc: 'Declares HTTP operations. Each becomes a route on the server of `platform-http:`.',
  options: restOptions,
  async declare(options, context, definition) {
    if (!options.disabled) await (await import('./declare')).declareRest(options, context, definition);
  },
});
