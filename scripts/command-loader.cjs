'use strict';
// Becomes dist/loader.js. It loads the bundle from the V8 code caches that the build made, which saves compiling it.
// V8 ignores a cache from another version of Node, and the code is then compiled as usual.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

const bundle = path.join(__dirname, 'guanaco.js');
const scripts = new Map();

/** Fresh memory is dear at the start, so a source and then its cache pass through the same buffer. */
function compile(file, cache) {
  const [head, tail] = ['(function (exports, require, module, __filename, __dirname) {', '\n})'];
  const cacheSize = fs.statSync(cache, { throwIfNoEntry: false })?.size ?? 0;
  const bytes = Buffer.allocUnsafeSlow(Math.max(head.length + fs.statSync(file).size + tail.length, cacheSize));
  // The build leaves only ASCII in these files. Joining bytes spares V8 a copy of the whole text.
  const end = readInto(bytes, bytes.write(head), file);
  const source = bytes.toString('latin1', 0, end + bytes.write(tail, end));
  const cachedData = cacheSize > 0 ? bytes.subarray(0, readInto(bytes, 0, cache)) : undefined;
  return new vm.Script(source, { filename: file, cachedData });
}

/** Answers where the file's bytes end. */
function readInto(bytes, start, file) {
  const descriptor = fs.openSync(file, 'r');
  let end = start;
  for (let read = 1; read > 0; end += read) read = fs.readSync(descriptor, bytes, end, bytes.length - end, null);
  fs.closeSync(descriptor);
  return end;
}

function load(file, requireFor) {
  const cache = file.replace(/\.js$/, '.cache');
  const script = compile(file, cache);
  scripts.set(cache, script);
  // A bean that imports the package must get this copy, not a second one.
  const module = (require.cache[file] = Object.assign(new Module(file), { filename: file, loaded: true }));
  script.runInThisContext()(module.exports, requireFor, module, file, __dirname);
  return module.exports;
}

function loadBundle() {
  const packages = load(path.join(__dirname, 'command-packages.js'), require).default;
  return load(bundle, (name) => (Object.hasOwn(packages, name) ? packages[name]() : require(name)));
}

// Source maps are read only for what Node's own loader has loaded.
exports.entries = require.cache[bundle] || process.sourceMapsEnabled ? require(bundle) : loadBundle();
exports.saveCache = () => scripts.forEach((script, cache) => fs.writeFileSync(cache, script.createCachedData()));
