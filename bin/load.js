// Loads the chunks of the program. Node's module loader and the compiler would take longer than most conversions, so
// this file is CommonJS, and each chunk is a plain script whose bytecode the build has saved.
const { readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { join, sep } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const FOLDER = join(__dirname, '..', 'dist', 'cli') + sep;
const URL_OF_MAIN = pathToFileURL(`${FOLDER}main.js`).href;
// Bytecode suits only the very Node that made it. Under another, the chunks are compiled as usual.
const NODE = [process.version, process.platform, process.arch, statSync(process.execPath).size].join('-');
const BYTECODE = `${FOLDER}${NODE}.bytecode`;

/** The file is the length of an index, the index as JSON, and the bytecode of each chunk. */
function readBytecode() {
  try {
    const file = readFileSync(BYTECODE);
    const start = 4 + file.readUInt32LE(0);
    const index = JSON.parse(file.toString('utf8', 4, start));
    return (name) => index[name] && file.subarray(start + index[name][0], start + index[name][1]);
  } catch {
    return () => undefined;
  }
}

const bytecodeOf = readBytecode();
const scripts = new Map();
const loaded = new Map();

function scriptOf(name) {
  const filename = FOLDER + name.slice(2);
  if (!scripts.has(name))
    scripts.set(name, new Script(readFileSync(filename, 'utf8'), { filename, cachedData: bytecodeOf(name) }));
  return scripts.get(name);
}

/** A chunk, as `./main.js`, or else a package. */
function load(name) {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const chunk = { exports: {} };
    const importLater = async (other) => (other.startsWith('./') ? load(other) : import(other));
    scriptOf(name).runInThisContext()(chunk, load, URL_OF_MAIN, importLater);
    // Plain properties in place of getters, which would slow every call from another chunk.
    loaded.set(name, { ...chunk.exports });
  }
  return loaded.get(name);
}

/** Of every chunk, with the functions that have run so far. */
function saveBytecode() {
  const names = readdirSync(FOLDER).flatMap((name) => (name.endsWith('.js') ? `./${name}` : []));
  const parts = names.map((name) => scriptOf(name).createCachedData());
  let end = 0;
  const index = Buffer.from(
    JSON.stringify(Object.fromEntries(names.map((name, at) => [name, [end, (end += parts[at].length)]]))),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(index.length);
  writeFileSync(BYTECODE, Buffer.concat([length, index, ...parts]));
}

module.exports = { load, saveBytecode };
