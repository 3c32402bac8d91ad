import type { GLTF } from '@gltf-transform/core';
import type { SourceLocation } from '../../support/diagnostics.js';
import { MESHOPT_EXTENSIONS } from './buffer-views.js';
import { DRACO_EXTENSION, reportDropped, type GltfFile } from './file.js';
import { invalid } from './json.js';
import { INSTANCING_EXTENSION } from './scene.js';

const LIGHTS_EXTENSION = 'KHR_lights_punctual';
const ACCEPTED = [
  DRACO_EXTENSION,
  ...MESHOPT_EXTENSIONS,
  INSTANCING_EXTENSION,
  LIGHTS_EXTENSION,
  'KHR_mesh_quantization',
  'KHR_xmp_json_ld',
];
/** These leave the shapes as they are, and are reported if a material in use depends on them. */
const APPEARANCE = /^\w+?_(materials|texture)_/;

const isUnknown = (name: string): boolean => !ACCEPTED.includes(name) && !APPEARANCE.test(name);

export function checkRequiredExtensions(json: GLTF.IGLTF, at: SourceLocation): void {
  const unknown = json.extensionsRequired?.find(isUnknown);
  if (unknown)
    invalid(
      `the file requires the extension ${unknown}, which is not supported`,
      at,
      'Export it again without that extension.',
    );
}

/** Reports what the file holds beside meshes and their materials. */
export function reportOtherFeatures(file: GltfFile): void {
  const { animations, cameras, extensionsUsed = [] } = file.json;
  if (animations?.length) reportDropped(file, 'animations were dropped');
  if (cameras?.length || extensionsUsed.includes(LIGHTS_EXTENSION)) {
    file.context.diagnostics.info('mesh-feature-dropped', 'cameras and lights were dropped', file.at);
  }
  for (const name of extensionsUsed) {
    if (isUnknown(name) || name === 'KHR_materials_variants')
      reportDropped(file, `the extension ${name} is not supported and was ignored`);
  }
}
