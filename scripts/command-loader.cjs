'use strict';
// Becomes dist/loader.js. It loads the bundle from the V8 code cache that the build made, which saves compiling it.
// V8 ignores a cache from another version of Node, and the bundle is then compiled as usual.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

const bundle = path.join(__dirname, 'guanaco.js');
const cache = path.join(__dirname, 'guanaco.cache');

function load() {
  const source = `(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(bundle, 'latin1')}\n})`;
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const script = new vm.Script(source, { filename: bundle, cachedData });
  // A bean that imports the package must get this copy, not a second one.
  const module = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
  require.cache[bundle] = module;
  script.runInThisContext()(module.exports, require, module, bundle, __dirname);
  return { entries: module.exports, saveCache: () => fs.writeFileSync(cache, script.createCachedData()) };
}

// Source maps are read only for what Node's own loader has loaded.
module.exports = require.cache[bundle] || process.sourceMapsEnabled ? { entries: require(bundle) } : load();
