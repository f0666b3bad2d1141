import { serve } from '../xml-workers/serve';
import type { EngineName, JobResult, TransformJob, XsltEngine } from './engine';
import { guanacoEngine } from './engines/guanaco';
import { saxonEngine } from './engines/saxon';
import { xsltProcessorEngine } from './engines/xslt-processor';

const ENGINES: Record<EngineName, XsltEngine> = {
  guanaco: guanacoEngine,
  saxon: saxonEngine,
  'xslt-processor': xsltProcessorEngine,
};

export default serve<TransformJob, Awaited<ReturnType<XsltEngine>>, JobResult>({
  compile: ({ engine, resource }, options) => ENGINES[engine](resource, options),
  async run(transform, { document, parameters }, _options, onMessage) {
    const began = performance.now();
    const transformed = document && (await transform({ document, parameters, onMessage }));
    return { transformed, milliseconds: performance.now() - began };
  },
  bytesOf: ({ transformed }) => transformed?.content,
});
