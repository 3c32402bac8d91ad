import { pool, text } from './lists.js';
import { facesIn, PAINTS, paintsOf } from './paints.js';
import { nest, tag, xml } from './xml.js';

function colladaMesh(parts) {
  const [positions, normals] = [pool(), pool()];
  const reference = ({ position, normal }) => `${positions.add(text(position))} ${normals.add(text(normal, 3))}`;
  const polylists = paintsOf(parts).map((paint) => {
    const faces = facesIn(parts, paint);
    return tag(
      'polylist',
      { material: paint, count: faces.length },
      tag('input', { semantic: 'VERTEX', source: '#vertices', offset: 0 }),
      tag('input', { semantic: 'NORMAL', source: '#normals', offset: 1 }),
      tag('vcount', {}, faces.map((face) => face.length).join(' ')),
      tag('p', {}, faces.flat().map(reference).join(' ')),
    );
  });
  const source = (id, entries) => {
    const params = ['X', 'Y', 'Z'].map((name) => tag('param', { name, type: 'float' }));
    const accessor = tag('accessor', { source: `#${id}-array`, count: entries.length, stride: 3 }, params);
    const array = tag('float_array', { id: `${id}-array`, count: entries.length * 3 }, entries.join(' '));
    return tag('source', { id }, array, tag('technique_common', {}, accessor));
  };
  const vertices = tag('vertices', { id: 'vertices' }, tag('input', { semantic: 'POSITION', source: '#positions' }));
  return tag(
    'mesh',
    {},
    source('positions', positions.entries()),
    source('normals', normals.entries()),
    vertices,
    polylists,
  );
}

export function collada(name, parts) {
  const paints = paintsOf(parts);
  const effect = (paint) => {
    const { color, shininess } = PAINTS[paint];
    const phong = tag(
      'phong',
      {},
      nest(['diffuse', 'color'], text([...color, 1])),
      nest(['shininess', 'float'], `${shininess}`),
    );
    return tag(
      'effect',
      { id: `${paint}-effect` },
      tag('profile_COMMON', {}, tag('technique', { sid: 'common' }, phong)),
    );
  };
  const material = (paint) =>
    tag('material', { id: paint, name: paint }, tag('instance_effect', { url: `#${paint}-effect` }));
  const bindings = paints.map((paint) => tag('instance_material', { symbol: paint, target: `#${paint}` }));
  const instance = tag('instance_geometry', { url: '#shape' }, nest(['bind_material', 'technique_common'], bindings));
  // The schema demands both dates; they are fixed so that the bytes are.
  const dates = ['created', 'modified'].map((date) => tag(date, {}, '1970-01-01T00:00:00Z'));
  return xml(
    tag(
      'COLLADA',
      { xmlns: 'http://www.collada.org/2005/11/COLLADASchema', version: '1.4.1' },
      tag('asset', {}, dates, tag('unit', { name: 'meter', meter: 1 }), tag('up_axis', {}, 'Z_UP')),
      tag('library_effects', {}, paints.map(effect)),
      tag('library_materials', {}, paints.map(material)),
      tag('library_geometries', {}, tag('geometry', { id: 'shape', name }, colladaMesh(parts))),
      tag('library_visual_scenes', {}, tag('visual_scene', { id: 'scene' }, tag('node', { id: name, name }, instance))),
      tag('scene', {}, tag('instance_visual_scene', { url: '#scene' })),
    ),
  );
}
