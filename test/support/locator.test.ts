import { symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { readAsset } from '../../src/index.js';
import { codes, errorsOf, folder, link, mesh, robot, tetrahedron, visual } from '../helpers.js';

const manifest = (name) => `<package><!-- <name>old</name> --><name> ${name} </name></package>`;
const using = (reference) => robot(link('a', visual(mesh(reference))));
const URL = 'package://pkg/meshes/m.obj';

/** Which of several meshes was found, told by its size. */
async function found(input, options = {}) {
  const { asset, diagnostics } = await readAsset(input, options);
  return { size: Math.max(...asset.shapes[0].geometry.mesh.positions), warnings: codes(diagnostics) };
}

describe('finding files', () => {
  it('prefers a mapping, then ROS_PACKAGE_PATH, then AMENT_PREFIX_PATH, then what is near', async () => {
    const path = folder({
      'near/package.xml': manifest('pkg'),
      'near/urdf/bot.urdf': using(URL),
      'near/meshes/m.obj': tetrahedron(1),
      'install/share/pkg/meshes/m.obj': tetrahedron(2),
      'src/group/other_name/package.xml': manifest('pkg'),
      'src/group/other_name/meshes/m.obj': tetrahedron(3),
      'mapped/meshes/m.obj': tetrahedron(4),
    });
    const input = path('near/urdf/bot.urdf');
    expect((await found(input)).size).toBe(1);
    vi.stubEnv('AMENT_PREFIX_PATH', `${path('nothing')}:${path('install')}`);
    expect((await found(input)).size).toBe(2);
    vi.stubEnv('ROS_PACKAGE_PATH', path('src'));
    expect((await found(input)).size).toBe(3);
    expect((await found(input, { packages: { pkg: path('mapped') } })).size).toBe(4);
  });

  it.each([
    URL,
    'package:///pkg/meshes/m.obj',
    'model://pkg/meshes/m.obj',
    '../meshes/m.obj',
    'file://../meshes/m.obj',
  ])('resolves %s by folder name', async (reference) => {
    const path = folder({ 'pkg/urdf/bot.urdf': using(reference), 'pkg/meshes/m.obj': tetrahedron(2) });
    expect(await found(path('pkg/urdf/bot.urdf'))).toEqual({ size: 2, warnings: [] });
  });

  it('resolves an absolute file URL with escapes', async () => {
    const path = folder({ 'a b/m.obj': tetrahedron(2) });
    path.write('bot.urdf', using(`file://${path('a%20b/m.obj')}`));
    expect(await found(path('bot.urdf'))).toEqual({ size: 2, warnings: [] });
  });

  it('finds a symlinked package in a sibling repository', async () => {
    const path = folder({
      'ws/one/robot/urdf/bot.urdf': using(URL),
      'ws/two/readme': '',
      '.store/package.xml': manifest('pkg'),
      '.store/meshes/m.obj': tetrahedron(2),
    });
    symlinkSync(path('.store'), path('ws/two/linked'));
    expect((await found(path('ws/one/robot/urdf/bot.urdf'))).size).toBe(2);
  });

  it.each([
    'package://pkg/Meshes/M.OBJ',
    'package://pkg\\meshes\\m.obj',
    '..\\meshes\\m.obj',
    'package://renamed/meshes/m.obj',
    'meshes/m.obj',
    'C:\\Users\\cad\\meshes\\m.obj',
  ])('finds %s, with a warning', async (reference) => {
    const path = folder({ 'pkg/urdf/bot.urdf': using(reference), 'pkg/meshes/m.obj': tetrahedron(2) });
    expect(await found(path('pkg/urdf/bot.urdf'))).toEqual({ size: 2, warnings: ['path-repaired'] });
  });

  it('never takes a missing mesh from another copy of the package', async () => {
    const path = folder({
      'new/package.xml': manifest('pkg'),
      'new/bot.urdf': using(URL),
      'pkg/package.xml': manifest('pkg'),
      'pkg/meshes/m.obj': tetrahedron(),
    });
    expect(await errorsOf(readAsset(path('new/bot.urdf')))).toMatchObject([{ code: 'mesh-missing', line: 2 }]);
  });

  it('says how to name a package that it cannot find', async () => {
    const [error] = await errorsOf(readAsset(folder({ 'bot.urdf': using(URL) })('bot.urdf')));
    expect(error).toMatchObject({ code: 'package-not-found', hint: expect.stringContaining('--package pkg=PATH') });
  });
});
