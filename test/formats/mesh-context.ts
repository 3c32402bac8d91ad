import { Diagnostics, SimkilnError } from '../../src/support/diagnostics.js';

const toBytes = (content) => (typeof content === 'string' ? Buffer.from(content) : content);

/** Runs a mesh reader on `content`, with `companions` (reference to content) as the only other files. */
export async function runMeshReader(reader, name, content, companions = {}) {
  const diagnostics = new Diagnostics();
  const findFile = (reference) =>
    Object.hasOwn(companions, reference)
      ? { path: `/assets/${reference}`, bytes: toBytes(companions[reference]) }
      : undefined;
  const embeddedImage = (imageName, bytes) => ({ name: imageName, format: 'png', bytes });
  const context = {
    diagnostics,
    findFile,
    embeddedImage,
    loadImage(reference, at) {
      const file = findFile(reference);
      if (!file) diagnostics.error('texture-missing', reference, at);
      return file && embeddedImage(reference, file.bytes);
    },
    reportMissingMaterials: (reference, at) => diagnostics.warn('material-missing', reference, at),
  };
  const file = await reader({ path: `/assets/${name}`, bytes: toBytes(content) }, context);
  return { ...file, diagnostics: diagnostics.list };
}

/** The diagnostic with which a reader refuses `content`. */
export async function meshReaderError(reader, name, content, companions = {}) {
  try {
    await runMeshReader(reader, name, content, companions);
  } catch (error) {
    if (error instanceof SimkilnError) return error.diagnostics[0];
    throw error;
  }
  throw new Error(`${name} was accepted`);
}
