import { serve } from '../xml-workers/serve';
import type { JobResult, Library, LibraryName, Transform, TransformJob } from './engine';
import { guanacoEngine } from './engines/guanaco';
import { saxonEngine } from './engines/saxon';
import { xsltProcessorEngine } from './engines/xslt-processor';

const LIBRARIES: Record<LibraryName, Library> = { saxon: saxonEngine, 'xslt-processor': xsltProcessorEngine };

export default serve<TransformJob, Transform, JobResult>({
  compile: ({ resource, library }, options) =>
    library ? LIBRARIES[library.name](resource, library.modules, options) : guanacoEngine(resource, options),
  async run(transform, { document, parameters }, _options, onMessage) {
    const began = performance.now();
    const transformed = document && (await transform({ document, parameters, onMessage }));
    return { transformed, milliseconds: performance.now() - began };
  },
  bytesOf: ({ transformed }) => transformed?.content,
});
