import { diagonalize, massProperties } from './inertia.js';
import { range, text } from './lists.js';
import { mtl } from './obj.js';
import { files, PACKAGE } from './package.js';
import { drum, prism, QUARTER } from './shapes.js';
import { tag } from './xml.js';

function origin(xyz = [0, 0, 0], rpy = [0, 0, 0]) {
  return [...xyz, ...rpy].some(Boolean) ? tag('origin', { xyz: text(xyz, 6), rpy: text(rpy, 12) }) : [];
}

/** Adds a mesh file to the package. STL holds no colour, so it takes a URDF material. */
export function mesh(path, encode, parts) {
  const [, name, extension] = /(\w+)\.(\w+)$/.exec(path);
  files.set(`meshes/${path}`, encode(name, parts));
  if (extension === 'obj') files.set(`meshes/${path.replace(/obj$/, 'mtl')}`, mtl(parts));
  const geometry = tag('mesh', { filename: `package://${PACKAGE}/meshes/${path}` });
  return { geometry, parts, paint: extension === 'stl' ? parts[0].paint : undefined };
}

export const RPY_FROM_Z_TO = { x: [0, QUARTER, 0], y: [-QUARTER, 0, 0], z: [0, 0, 0] };

export function cylinder(radius, [from, to], { axis = 'z', at = [0, 0, 0], paint } = {}) {
  const xyz = at.map((value, index) => value + ('xyz'[index] === axis ? (from + to) / 2 : 0));
  const geometry = tag('cylinder', { radius, length: text([to - from]) });
  const parts = [drum(paint, radius, [from, to], [0, 0], { axis, at })];
  return { geometry, xyz, rpy: RPY_FROM_Z_TO[axis], paint, parts };
}

export function box(size, xyz, paint) {
  const [, y, z] = xyz;
  const [halfY, halfZ] = [size[1] / 2, size[2] / 2];
  const outline = range(4).map((corner) => [y + (corner % 3 ? halfY : -halfY), z + (corner < 2 ? -halfZ : halfZ)]);
  const solid = prism(paint, outline, size[0]);
  for (const { position } of solid.faces.flat()) position.x += xyz[0];
  return { geometry: tag('box', { size: text(size) }), xyz, paint, parts: [solid] };
}

export const sphere = (radius) => ({ geometry: tag('sphere', { radius }) });

export function link(name, { mass, onPrincipalAxes = false, visuals, colliders }) {
  const { centre, tensor } = massProperties(
    visuals.flatMap(({ parts }) => parts),
    mass,
  );
  const rpy = onPrincipalAxes ? diagonalize(tensor).map((angle) => Number(angle.toFixed(6))) : undefined;
  const [ixx, ixy, ixz, , iyy, iyz, , , izz] = tensor.elements.map((value) => text([value], 9));
  const shape = (role, { geometry, xyz, rpy, paint }) =>
    tag(
      role,
      {},
      origin(xyz, rpy),
      tag('geometry', {}, geometry),
      role === 'visual' && paint && tag('material', { name: paint }),
    );
  return tag(
    'link',
    { name },
    tag(
      'inertial',
      {},
      origin(centre, rpy),
      tag('mass', { value: mass }),
      tag('inertia', { ixx, ixy, ixz, iyy, iyz, izz }),
    ),
    visuals.map((visual) => shape('visual', visual)),
    colliders.map((collider) => shape('collision', collider)),
  );
}

export function joint(name, type, parent, child, { xyz, rpy, axis, limit, dynamics, mimic }) {
  return tag(
    'joint',
    { name, type },
    tag('parent', { link: parent }),
    tag('child', { link: child }),
    origin(xyz, rpy),
    axis && tag('axis', { xyz: text(axis) }),
    limit && tag('limit', limit),
    dynamics && tag('dynamics', dynamics),
    mimic && tag('mimic', mimic),
  );
}
