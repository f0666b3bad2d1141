import { ConfigError } from '../base/errors';
import { defineBean } from '../engine/plugin/definitions';
import { option } from '../engine/plugin/options';

const PUBLIC_ID = /^[-\w '()+,./:=?;!*#@$%]*$/;

export const dtdTransformer = defineBean({
  name: 'DtdTransformer',
  id: 'dtdTransformer',
  doc: "Points a document's DOCTYPE at the copy of its DTD in the DTD folders. The rest of the bytes stay as they are.",
  constructorArguments: ['dtd'],
  options: {
    dtd: option.text('The DTD to name, whatever the document says: a file in the DTD folders.'),
    publicId: option.text('The public id to write. Without `dtd`, the DTD is looked up by it in the catalogs.'),
    addMissing: option.boolean('Gives a document that has no DOCTYPE one, by `dtd` or `publicId`.').default(false),
    strip: option.boolean('Removes the DOCTYPE, with the entities and defaults that it declares.').default(false),
  },
  async create(settings, context) {
    const { dtd, publicId, addMissing, strip } = settings;
    const isForced = dtd !== undefined || publicId !== undefined;
    if (strip && (isForced || addMissing)) throw new ConfigError('strip cannot go with dtd, publicId or addMissing');
    if (addMissing && !isForced) throw new ConfigError('addMissing needs dtd or publicId, to know which DTD to name');
    if (!PUBLIC_ID.test(publicId ?? ''))
      throw new ConfigError(`"${publicId}" has characters that a public id cannot hold`);
    return (await import('./dtd-transformer-step')).createDtdTransformer(settings, context);
  },
});
