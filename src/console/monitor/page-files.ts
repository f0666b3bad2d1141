import fs from 'node:fs/promises';
import path from 'node:path';
import type { FastifyPluginCallback } from 'fastify';
import { packageFolder } from '../../base/package-folder';

/** Nothing from elsewhere, nothing inline, no framing, and no string can be given to the browser as markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const FILES = [
  ['/console/', 'index.html', 'text/html'],
  ['/console/page.js', 'page.js', 'text/javascript'],
  ['/console/page.css', 'page.css', 'text/css'],
  ['/console/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

/** The page, as built from `src/console/page`. It holds no data, and a browser cannot send a token for it. */
export const pageFiles: FastifyPluginCallback = (app, _options, done) => {
  const open = { config: { withoutToken: true } };
  // Relative, like every address in the page, so that a proxy can serve it under a path of its own.
  for (const url of ['/', '/console']) app.get(url, open, (_request, reply) => reply.redirect('console/'));
  for (const [url, file, type] of FILES) {
    app.get(url, open, async (_request, reply) =>
      reply
        .type(`${type}; charset=utf-8`)
        .headers({ 'content-security-policy': POLICY, 'referrer-policy': 'same-origin', 'cache-control': 'no-cache' })
        .send(await fs.readFile(path.join(packageFolder, 'dist/console', file))),
    );
  }
  done();
};
