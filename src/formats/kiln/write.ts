import type { Asset } from '../../model/asset.js';
import { mechanisms, walkTree } from '../../model/tree.js';
import { lookUp } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { settleMass } from '../../transforms/settle-mass.js';
import { splitJoints } from '../../transforms/split-joints.js';
import type { OutputFile, WriteContext } from '../format.js';
import { bodyTensors, frameTensors } from './bodies.js';
import { encodeDocument } from './document.js';
import { filterTensors } from './filters.js';
import { jointTensors, orderJoints } from './joints.js';
import { particleMetadata, particleTensors } from './particles.js';
import { reportBeyondArrays } from './report.js';
import { encodeContainer, tensor, type Tensors } from './safetensors.js';
import { shapeTensors, type Row } from './shapes.js';
import { softBodyTensors } from './soft-bodies.js';
import { FORMAT_VERSION } from './version.js';

const GRAVITY = [0, 0, -9.81];

const labels = (items: readonly { name: string }[]): string => JSON.stringify(items.map(({ name }) => name));

function checkFinite(tensors: Tensors): void {
  for (const [name, { dtype, pieces }] of Object.entries(tensors)) {
    for (const piece of dtype === 'F32' ? pieces : []) {
      let at = 0;
      while (at < piece.length && Number.isFinite(piece[at])) at++;
      if (at === piece.length) continue;
      const message = `.kiln holds ${name} in single precision, and one of its values does not fit`;
      fail(
        'not-representable',
        message,
        undefined,
        'Correct the value that is so large or so small. `simkiln check` may find it.',
      );
    }
  }
}

/** The arrays hold the same bodies and joints as USD does. The document holds the asset as it was given. */
export function writeKiln(source: Asset, { fileName, diagnostics }: WriteContext): OutputFile[] {
  const asset = settleMass(splitJoints(source, diagnostics), diagnostics);
  reportBeyondArrays(asset, diagnostics);
  const articulations = mechanisms(walkTree(asset));
  const bodies = articulations.flat().map(({ body }) => body);
  const rowOf = new Map(bodies.map(({ name }, index) => [name, index]));
  const bodyIndex = (name: string | null): number => (name === null ? -1 : lookUp(rowOf, name));
  const joints = orderJoints(asset, articulations);
  const shapes: Row[] = [...asset.shapes, ...asset.sites.map((site) => ({ ...site, visible: false, isSite: true }))];
  const soft = asset.softBodies.length > 0 ? softBodyTensors(asset, bodyIndex, diagnostics) : undefined;

  const tensors = {
    gravity: tensor('F32', asset.scene?.gravity ?? GRAVITY),
    ...bodyTensors(bodies),
    ...frameTensors(asset.frames, bodyIndex),
    ...jointTensors(joints, articulations, bodyIndex),
    ...shapeTensors(shapes, bodyIndex),
    ...filterTensors(asset, shapes, articulations),
    ...soft?.tensors,
    ...particleTensors(asset, soft?.nodes),
  };
  checkFinite(tensors);
  const metadata = {
    format: 'kiln',
    version: String(FORMAT_VERSION),
    name: asset.name,
    body_label: labels(bodies),
    frame_label: labels(asset.frames),
    joint_label: labels(joints),
    shape_label: labels(shapes),
    articulation_label: labels(articulations.map(([{ body }]) => body)),
    ...(soft && { soft_label: labels(asset.softBodies) }),
    ...particleMetadata(asset, diagnostics),
  };
  return [{ path: fileName, bytes: encodeContainer(metadata, { ...tensors, ...encodeDocument(source, tensors) }) }];
}
