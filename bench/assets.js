// What to measure on, and the files that each asset is made of.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, extname, join, relative, resolve } from 'node:path';
import { ROOT } from '../scripts/python-env.js';
import { filesUnder } from './measure.js';

const COMPANIONS = {
  '.obj': /^mtllib\s+(.+?)\s*$/gm,
  '.mtl': /^\s*(?:map_\w+|bump|norm)\s.*?(\S+)\s*$/gm,
  '.dae': /<init_from>\s*([^<]+\.\w+)\s*</g,
  '.gltf': /"uri"\s*:\s*"(?!data:)([^"]+)"/g,
};

/** The corpus entries of one format when SIMKILN_CORPUS is set, else the fixtures that pass the test. */
export function listAssets(format, isFixture) {
  if (!process.env.SIMKILN_CORPUS) {
    const fixtures = join(ROOT, 'fixtures');
    const paths = filesUnder(fixtures).filter(isFixture);
    return paths.map((path) => ({ name: relative(fixtures, path), path }));
  }
  const corpus = resolve(process.env.INIT_CWD ?? '.', process.env.SIMKILN_CORPUS);
  return JSON.parse(readFileSync(join(corpus, 'index.json'), 'utf8'))
    .filter((entry) => entry.format === format)
    .map(({ id, entry }) => ({ name: id.replace(`${format}/`, ''), path: join(corpus, entry) }));
}

export function listConcaveMeshes() {
  const meshes = listAssets('mesh', (path) => path.endsWith('mug.obj'));
  const models = listAssets('mjcf', () => false).filter(({ name }) => name === 'mug');
  return [
    ...meshes.filter(({ name }) => /^concave_|mug/.test(name)),
    ...models.map(({ name, path }) => ({ name, path: path.replace(/\.xml$/, '.obj') })),
  ];
}

function withCompanions(path) {
  if (!existsSync(path)) return [];
  const pattern = COMPANIONS[extname(path).toLowerCase()];
  const names = pattern ? [...readFileSync(path, 'utf8').matchAll(pattern)].map((match) => match[1]) : [];
  return [path, ...names.flatMap((name) => withCompanions(resolve(dirname(path), name)))];
}

function findPackage(name, folder) {
  const manifest = join(folder, 'package.xml');
  if (existsSync(manifest) && readFileSync(manifest, 'utf8').includes(`<name>${name}</name>`)) return folder;
  if (existsSync(join(folder, name))) return join(folder, name);
  if (dirname(folder) === folder) throw new Error(`Cannot find the package ${name}.`);
  return findPackage(name, dirname(folder));
}

/** Every file that a URDF draws on, and flags that give the folder of each package that it names. */
export function urdfInputs(path) {
  const text = readFileSync(path, 'utf8').replace(/<!--.*?-->/gs, '');
  const packages = new Map();
  const named = [...text.matchAll(/<(?:mesh|texture)\s[^>]*?filename\s*=\s*["']([^"']+)/g)].map(([, uri]) => {
    const [, name, rest] = /^package:\/\/([^/]+)\/(.*)/.exec(uri) ?? [];
    if (name === undefined) return resolve(dirname(path), uri.replace('file://', ''));
    packages.set(name, findPackage(name, dirname(path)));
    return join(packages.get(name), rest);
  });
  const flags = [...packages].flatMap(([name, folder]) => ['--package', `${name}=${folder}`]);
  return { files: [...new Set([path, ...new Set(named)].flatMap(withCompanions))], flags };
}

/** Every file that an MJCF draws on: those that it includes or attaches, and their assets. */
export function mjcfInputs(path) {
  const files = new Set([path]);
  const texts = [];
  const folders = new Set();
  const find = (name) => [...folders].map((folder) => resolve(folder, name)).find(existsSync);
  const named = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
  // A Set's iterator also visits what is added on the way.
  for (const file of files) {
    const text = readFileSync(file, 'utf8').replace(/<!--.*?-->/gs, '');
    texts.push(text);
    folders.add(dirname(file));
    for (const name of named(text, /\s(?:mesh|texture|asset)dir="([^"]*)"/g)) folders.add(resolve(dirname(path), name));
    for (const name of named(text, /<(?:include|model)\s[^>]*?file="([^"]+)"/g)) files.add(find(name));
  }
  const assets = named(texts.join(''), /<(?:mesh|texture|hfield)\s[^>]*?file="([^"]+)"/g).map(find);
  return { files: [...new Set([...files, ...assets])] };
}
