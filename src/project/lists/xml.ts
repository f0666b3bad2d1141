import { dtdTransformer } from '../../beans/dtd-transformer';
import { validator } from '../../components/validator';
import { workerSettings } from '../../components/xml-workers/settings';
import { xslt, xsltSaxon } from '../../components/xslt';
import { tokenize, xtokenize } from '../../languages/tokenize';
import { xpath } from '../../languages/xpath';

export const xmlList = [
  dtdTransformer,
  xslt,
  xsltSaxon,
  validator,
  xpath,
  tokenize,
  xtokenize,
  workerSettings,
] as const;
