import { rmSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { codes, picture, snapshot } from '../../helpers.js';
import { convertedSingly, KIT, kit, start, statuses, urdf, watchBuild } from './helpers.js';

it('a watch builds again after each kind of change, and only then', async () => {
  const path = kit();
  const rounds = watchBuild(path(), { jobs: 1, force: true });
  onTestFinished(() => rounds.return());
  const next = async (change) => {
    const round = rounds.next();
    // Long enough for an idle round, which must not be reported.
    await new Promise((resolve) => setTimeout(resolve, 150));
    change?.();
    return (await round).value;
  };
  expect(await next()).toMatchObject({ built: 3 });
  expect(await next(() => path.write('kit/meshes/skin.png', picture('two')))).toMatchObject({ built: 3 });
  expect(snapshot(path('out'))).toEqual(await convertedSingly(path));

  const added = await next(() => path.write('kit/urdf/d.urdf', urdf(4, '../extra/late.obj')));
  expect(statuses(added)).toEqual({ 'a.usda': 'cached', 'b.usda': 'cached', 'c.usda': 'cached', 'd.usda': 'failed' });
  expect(await next(() => path.write('kit/urdf/a.urdf', urdf(5)))).toMatchObject({ built: 1, cached: 2, failed: 1 });
  const mended = await next(() => path.write('kit/extra/late.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3'));
  expect(mended).toMatchObject({ built: 1, cached: 3, failed: 0 });
  expect(await next(() => rmSync(path('kit/urdf/d.urdf')))).toMatchObject({ built: 0, cached: 3 });

  expect(codes((await next(() => path.write('simkiln.yaml', 'assets: 3'))).diagnostics)).toEqual(['invalid-option']);
  const changed = await next(() => path.write('simkiln.yaml', `${KIT['simkiln.yaml']}defaults: { fixBase: true }`));
  expect(changed).toMatchObject({ built: 3, diagnostics: [] });
});

it('--watch runs until it is interrupted', async () => {
  const path = kit();
  const run = start(['build', '--watch', '--explain'], path());
  await run.printed('Watching');
  path.write('kit/urdf/b.urdf', urdf(7));
  await run.printed('because kit/urdf/b.urdf changed');
  run.child.kill('SIGINT');
  expect(await run.ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/^3 outputs: 3 built/) });
});
