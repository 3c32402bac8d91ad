import { describe, expect, it } from 'vitest';
import { areas, corners, dae, input, node, read, refusal, reports, source } from './build.js';

const shown = (mesh) => corners(mesh).join(' ');
const withNormals = { sources: source('n', '0 0 1 0 0 1 0 0 1'), vertices: input('NORMAL', 'n') };

describe('COLLADA scenes', () => {
  it('applies the unit and only reports the up axis', async () => {
    const asset = '<unit meter="0.01"/><up_axis>X_UP</up_axis>';
    const file = await read(dae({ asset, nodes: node('<translate>0 0 5</translate>') }));
    expect(shown(file.meshes[0])).toBe('0,0,0.05 0.01,0,0.05 0,0.01,0.05');
    expect(file).toMatchObject({ upAxis: 'X', inMetres: true });
    expect((await read(dae())).upAxis).toBe('Y');
  });

  it.each([
    ['<matrix>0 -1 0 5 1 0 0 6 0 0 1 7 0 0 0 1</matrix>', '5,6,7 5,7,7 4,6,7'],
    ['<translate>1 0 0</translate><rotate>0 0 2 90</rotate><scale>2 3 1</scale>', '1,0,0 1,2,0 -2,0,0'],
    ['<lookat>5 0 0 0 0 0 0 0 1</lookat>', '5,0,0 5,1,0 5,0,1'],
    ['<rotate>0 0 0 0</rotate>', '0,0,0 1,0,0 0,1,0'],
  ])('applies %s', async (transform, expected) => {
    expect(shown((await read(dae({ nodes: node(transform) }))).meshes[0])).toBe(expected);
  });

  it('keeps mirrored faces outward', async () => {
    const [mesh] = (await read(dae({ ...withNormals, nodes: node('<scale>1 1 -1</scale>') }))).meshes;
    expect(areas(mesh)).toEqual([-0.5]);
    expect(corners(mesh, 'normals')[0]).toEqual([0, 0, -1]);
  });

  it('leaves no zero normals after a zero scale', async () => {
    const [mesh] = (await read(dae({ ...withNormals, nodes: node('<scale>1 1 0</scale>') }))).meshes;
    expect(mesh.normals).toBeUndefined();
    expect(areas(mesh)).toEqual([0.5]);
  });

  it('places each instance of a node', async () => {
    const libraries = `<library_nodes><node id="a b">${node('<translate>1 0 0</translate>')}</node></library_nodes>`;
    const nodes = [2, 3].map((size) => `<node><scale>${size} 1 1</scale><instance_node url="#a%20b"/></node>`).join('');
    const { meshes } = await read(dae({ libraries, nodes }));
    expect(meshes.map(shown)).toEqual(['2,0,0 4,0,0 2,1,0', '3,0,0 6,0,0 3,1,0']);
  });

  it('refuses cycles and blow-up', async () => {
    const cycle = dae({ nodes: '<node id="a"><node><instance_node url="#a"/></node></node>' });
    expect((await refusal(cycle)).message).toMatch(/"a" contains itself/);
    const level = (_, n) => `<node id="n${n}">${`<instance_node url="#n${n + 1}"/>`.repeat(2)}</node>`;
    const nodes = `${Array.from({ length: 40 }, level).join('')}<node id="n40"/>`;
    expect((await refusal(dae({ nodes }))).message).toMatch(/instances multiply/);
  });

  it('shows a skinned morph in its bind shape', async () => {
    const libraries = `<library_controllers><controller id="morph"><morph source="#shape"/></controller>
      <controller id="skin"><skin source="#morph"><bind_shape_matrix>2 0 0 0 0 2 0 0 0 0 2 1 0 0 0 1</bind_shape_matrix>
      </skin></controller></library_controllers>`;
    const nodes = '<node><translate>1 0 0</translate><instance_controller url="#skin"/></node>';
    const file = await read(dae({ libraries, nodes }));
    expect(shown(file.meshes[0])).toBe('1,0,1 3,0,1 1,2,1');
    expect(reports(file)).toEqual(['warning mesh-feature-dropped', 'warning mesh-feature-dropped']);
  });

  it('loads surfaces beside broken lights and cameras', async () => {
    const broken = '<node><matrix>nan</matrix><instance_light url="#no"/><instance_camera url="#no"/></node>';
    const file = await read(dae({ nodes: broken + broken + node() }));
    expect(file.meshes).toHaveLength(1);
    expect(reports(file)).toEqual(['info mesh-feature-dropped', 'info mesh-feature-dropped']);
  });

  it('warns of parts that are elsewhere or missing', async () => {
    const nodes = `${node()}<node><instance_node url="other.dae#a"/><instance_geometry url="#no"/></node>`;
    expect(reports(await read(dae({ nodes })))).toEqual(Array(2).fill('warning mesh-feature-dropped'));
  });
});
