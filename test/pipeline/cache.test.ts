import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { convert } from '../../src/index.js';
import {
  codes,
  errorsOf,
  folder,
  inertial,
  link,
  mesh,
  picture,
  robot,
  snapshot,
  tetrahedron,
  visual,
} from '../helpers.js';

const URDF = robot(link('a', inertial(1) + visual(mesh('package://pkg/m.obj'))));

function project() {
  const path = folder({
    'pkg/bot.urdf': URDF,
    'pkg/m.obj': tetrahedron(1, 'mtllib m.mtl\nusemtl skin'),
    'pkg/m.mtl': 'newmtl skin\nmap_Kd t.png',
    'pkg/textures/t.png': picture('one'),
  });
  const build = (options = {}, output = 'out/bot.usda') => convert(path('pkg/bot.urdf'), path(output), options);
  return { path, build };
}

describe('the cache', () => {
  it('leaves an up-to-date output alone, and repeats its diagnostics', async () => {
    const { path, build } = project();
    path.write('pkg/bot.urdf', URDF.replace('</robot>', '<transmission/></robot>'));
    const first = await build();
    const { ino } = statSync(first.output);
    utimesSync(path('pkg/m.obj'), 1, 1);
    path.write('pkg/unrelated.txt', '');
    expect(await build()).toEqual({ ...first, cached: true });
    expect([first.cached, first.diagnostics.length, statSync(first.output).ino]).toEqual([false, 1, ino]);
    expect((await build({ force: true })).cached).toBe(false);
  });

  it.each([
    ['the description', (path) => path.write('pkg/bot.urdf', URDF.replace('"1"', '"2"'))],
    ['a mesh', (path) => path.write('pkg/m.obj', tetrahedron(2, 'mtllib m.mtl\nusemtl skin'))],
    ['a material library', (path) => path.write('pkg/m.mtl', 'newmtl skin\nKd 1 0 0')],
    ['a texture', (path) => path.write('pkg/textures/t.png', picture('two'))],
    ['a file that was looked for in vain', (path) => path.write('pkg/t.png', picture('nearer'))],
    ['the search path', (path) => vi.stubEnv('ROS_PACKAGE_PATH', path())],
    ['the output', (path) => path.write('out/bot.usda', '#usda 1.0')],
    ['the mesh layer', (path) => rmSync(path('out/Props/bot_meshes.usd'))],
    ['the stamp', (path) => path.write('out/.simkiln/bot.usda.json', '{"key":')],
  ])('converts again after a change to %s', async (_, change) => {
    const { path, build } = project();
    await build();
    change(path);
    expect([(await build()).cached, (await build()).cached]).toEqual([false, true]);
  });

  it('sees an edit that keeps the size and the time, once it trusts times', async () => {
    const { path, build } = project();
    utimesSync(path('pkg/textures/t.png'), 1000, 1000);
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
    try {
      await build();
      expect((await build()).cached).toBe(true);
      path.write('pkg/textures/t.png', picture('two'));
      utimesSync(path('pkg/textures/t.png'), 1000, 1000);
      expect((await build()).cached).toBe(false);
    } finally {
      later.mockRestore();
    }
  });

  it('depends on what the options mean, not on how they are spelt', async () => {
    const { build } = project();
    await build({ fixBase: true, selfCollision: true });
    expect((await build({ self_collision: true, fix_base: true, strict: true, keepLinks: undefined })).cached).toBe(
      true,
    );
    expect((await build({ fixBase: true })).cached).toBe(false);
  });

  it('survives a move of the whole project', async () => {
    const { path, build } = project();
    await build();
    const moved = folder();
    cpSync(path(), moved(), { recursive: true });
    expect(await convert(moved('pkg/bot.urdf'), moved('out/bot.usda'))).toMatchObject({
      cached: true,
      output: moved('out/bot.usda'),
    });
  });

  it('fails under strict for a warning, cached or not, and writes nothing', async () => {
    const { path, build } = project();
    rmSync(path('pkg/m.mtl'));
    expect(codes(await errorsOf(build({ strict: true })))).toEqual(['strict']);
    expect(existsSync(path('out'))).toBe(false);
    await build();
    expect(codes(await errorsOf(build({ strict: true })))).toEqual(['strict']);
  });
});

describe('writing', () => {
  it('leaves an earlier output whole when the input breaks', async () => {
    const { path, build } = project();
    await build();
    const before = snapshot(path('out'));
    path.write('pkg/m.obj', 'v 0 0');
    expect(codes(await errorsOf(build()))).toEqual(['mesh-invalid']);
    expect(snapshot(path('out'))).toEqual(before);
  });

  it('leaves an earlier output whole when one file cannot be written', async () => {
    const { path, build } = project();
    await build({ singleFile: true });
    const before = snapshot(path('out'));
    mkdirSync(path('out/Props/bot_meshes.usd'), { recursive: true });
    expect(codes(await errorsOf(build()))).toEqual(['write-failed']);
    expect(snapshot(path('out'))).toEqual(before);
  });

  it('lets outputs share a folder, and deletes only its own unused files', async () => {
    const { path, build } = project();
    const first = await build();
    const second = await build({ fixBase: true }, 'out/bot.usdc');
    const texture = first.files.at(-1);
    path.write('out/Textures/mine.png', 'mine');
    path.write('pkg/textures/t.png', picture('two'));
    await build();
    expect(second.files.every(existsSync)).toBe(true);
    await build({ fixBase: true }, 'out/bot.usdc');
    expect([existsSync(texture), existsSync(path('out/Textures/mine.png')), (await build()).cached]).toEqual([
      false,
      true,
      true,
    ]);
  });

  it('never overwrites an input', async () => {
    const { path, build } = project();
    symlinkSync(path('pkg/bot.urdf'), path('pkg/bot.usda'));
    expect(codes(await errorsOf(build({}, 'pkg/bot.usda')))).toEqual(['output-is-input']);
    expect(readFileSync(path('pkg/bot.usda'), 'utf8')).toBe(URDF);
  });

  it('reports progress, and stops on an abort without writing', async () => {
    const { path, build } = project();
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ file }) => seen.push(file) === 2 && controller.abort();
    await expect(build({ signal: controller.signal, onProgress })).rejects.toMatchObject({ name: 'AbortError' });
    expect([seen, existsSync(path('out'))]).toEqual([[path('pkg/bot.urdf'), path('pkg/m.obj')], false]);
  });
});
