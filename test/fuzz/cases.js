// A format and a number give one case, the same each time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as mutators from './mutators.js';
import { randomFrom } from './random.js';

const ROVER = 'xacro/rover/urdf/rover.urdf.xacro';
const { text, bytes } = mutators;

/** `files` are mutated. `input` gives what is converted, where that is another file. */
export const FORMATS = {
  urdf: { files: /^(arm\/)?urdf\/.*\.urdf$/, mutate: text },
  xacro: { files: /\.xacro$/, mutate: text, input: () => ROVER },
  'xacro-yaml': { files: /rover\.yaml$/, mutate: text, input: () => ROVER },
  mjcf: {
    files: /^(mjcf|mjcf-output|cfgs|changes|flex)\/.*\.xml$/,
    mutate: text,
    input: (file) =>
      file.includes('walker') ? 'mjcf/walker.xml' : file.includes('parts/') ? 'mjcf/composed.xml' : file,
  },
  msh: { files: /^mjcf\/.*\.msh$/, mutate: bytes, input: () => 'mjcf/meshes.xml' },
  'cells-ascii': { files: /^soft\/\w+_ascii\.(msh|vtk)$/, mutate: text },
  'cells-binary': { files: /^soft\/\w+_binary\.(msh|vtk)$/, mutate: bytes },
  obj: { files: /\.obj$/, mutate: text },
  mtl: { files: /\.mtl$/, mutate: text, input: (file) => file.replace(/mtl$/, 'obj') },
  'stl-ascii': { files: /(finger|bracket_mm|wedge)\.stl$/, mutate: text },
  'stl-binary': { files: /(base|step|box)\.stl$/, mutate: bytes },
  collada: { files: /\.dae$/, mutate: text },
  gltf: { files: /\.gltf$/, mutate: mutators.gltf },
  glb: { files: /(^made\/.*|gripper)\.glb$/, mutate: mutators.glb },
  'fbx-ascii': { files: /ascii\.fbx$/, mutate: mutators.asciiFbx },
  'fbx-binary': { files: /(packed|plain)\.fbx$/, mutate: mutators.binaryFbx },
  usda: { files: /^(?!.*reduced).*\.usda$/, mutate: text },
  usdc: { files: /\.usdc$/, mutate: bytes },
  usdz: { files: /\.usdz$/, mutate: mutators.usdz },
  kiln: { files: /\.kiln$/, mutate: mutators.kiln },
  png: {
    files: /^made\/\w+\.png$/,
    mutate: mutators.png,
    input: (file, random) => file + random.pick(['.urdf', '.xml', '']),
  },
  npy: { files: /\.npy$/, mutate: bytes },
  csv: { files: /\.csv$/, mutate: text },
  esri: { files: /\.asc$/, mutate: text },
  image: { files: /^made\/\w+\.(tga|bmp|jpg)$/, mutate: bytes, input: (file) => `${file}.urdf` },
  config: { files: /^urdf\/\w+\.yaml$/, mutate: text, input: () => 'urdf/simkiln.yaml' },
};

const OUTPUTS = ['usda', 'kiln', 'xml', 'glb', 'urdf', 'usdc', 'obj', 'usdz', 'stl'];
const OPTIONS = ['mergeFixedJoints', 'lint', 'repair', 'allowMissing'];

export function makeCase(folder, paths, format, seed) {
  const random = randomFrom(`${format} ${seed}`);
  const { files, mutate, input = (file) => file } = FORMATS[format];
  const file = random.pick(paths.filter((path) => files.test(path)));
  const original = readFileSync(join(folder, file));
  return {
    file,
    original,
    mutant: mutate(original, random),
    input: input(file, random),
    extension: OUTPUTS[seed % OUTPUTS.length],
    options: Object.fromEntries(OPTIONS.filter(() => random.oneIn(5)).map((name) => [name, true])),
  };
}
