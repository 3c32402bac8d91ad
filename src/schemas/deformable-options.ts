import type { Vec3 } from '../geometry/vector.js';
import type { Field, FieldsOf } from './field.js';

/** Two opposite corners, in metres, in the frame of the output. */
export interface BoxRegion {
  min: Vec3;
  max: Vec3;
}

/** Without a box, it is the elements that are in `group` already, or all of a body that has no groups. */
export interface MuscleRegion extends Partial<BoxRegion> {
  /** The default is its place in the list, from 0. */
  group?: number;
  direction: Vec3;
}

export interface DeformableOptions {
  /** `volume` fills a mesh with tetrahedra, and `surface` makes cloth of it. */
  type?: 'volume' | 'surface';
  /** How many elements lie along the longest side. */
  resolution?: number;
  /** In metres. It wins over `resolution`. */
  edgeLength?: number;
  /** The nodes in any of these boxes are held. */
  pin?: BoxRegion[];
  /** An element belongs to the last of these that holds its centre. */
  muscles?: MuscleRegion[];
}

export const deformableOf = ({
  deformable = {},
}: {
  deformable?: DeformableOptions | DeformableOptions['type'];
}): DeformableOptions => (typeof deformable === 'string' ? { type: deformable } : deformable);

const vector = (doc: string, unit?: string): Field => ({
  type: 'list',
  of: { type: 'number', min: -1e9, max: 1e9 },
  length: 3,
  unit,
  doc,
});

const BOX_FIELDS: FieldsOf<BoxRegion> = {
  min: vector('One corner of a box, in the frame of the output.', 'm'),
  max: vector('The opposite corner.', 'm'),
};

const MUSCLE_FIELDS: FieldsOf<MuscleRegion> = {
  ...BOX_FIELDS,
  group: { type: 'number', integer: true, min: 0, max: 65_535, doc: 'Default its place in the list, from 0.' },
  direction: vector('Along the fibres, in the frame of the output.'),
};

const DEFORMABLE_FIELDS: FieldsOf<DeformableOptions> = {
  type: { type: 'choice', choices: ['volume', 'surface'], doc: 'Tetrahedra, or cloth.' },
  resolution: { type: 'number', min: 1, doc: 'How many elements lie along the longest side.' },
  edgeLength: { type: 'number', above: 0, max: 1e9, unit: 'm', doc: 'Of the elements. It wins over `resolution`.' },
  pin: {
    type: 'list',
    of: { type: 'object', fields: BOX_FIELDS, required: ['min', 'max'] },
    doc: 'Boxes whose nodes are held.',
  },
  muscles: {
    type: 'list',
    of: { type: 'object', fields: MUSCLE_FIELDS, required: ['direction'] },
    doc: 'Boxes whose elements are muscles.',
  },
};

export const DEFORMABLE_FIELD: Field = {
  type: 'object',
  fields: DEFORMABLE_FIELDS,
  shorthand: 'type',
  doc: 'Makes a soft body of a mesh, and chooses the pinned nodes and the muscles.',
};
