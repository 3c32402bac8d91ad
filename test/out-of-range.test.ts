import { expect, test } from 'vitest';
import { convert, readAsset, writeAsset } from '../src/index.js';
import { errorsOf, folder } from './helpers.js';

const ROBOT = 'fixtures/urdf/shapes.urdf';

test.each([[{ stiffness: 4e60 }], [{ naturalFrequency: 1e20 }]])('gains of %j would be infinite', async (gains) => {
  const errors = await errorsOf(convert(ROBOT, folder()('out'), { jointDrive: { gains } }));
  expect(errors).toMatchObject([{ code: 'invalid-option' }]);
});

test('a limit may be as large as it likes', async () => {
  const { output } = await convert(ROBOT, folder()('out'), { rigidProps: { maxContactImpulse: 1e60 } });
  expect((await readAsset(output)).asset.bodies[0].props.maxContactImpulse).toBeGreaterThan(1e38);
});

test('transforms that multiply past single precision are refused', async () => {
  const scaled = (name, inner = '') =>
    `def Xform "${name}" {\ndouble3 xformOp:scale = (1e12, 1, 1)\nuniform token[] xformOpOrder = ["xformOp:scale"]\n${inner}}\n`;
  const path = folder({ 'far.usda': `#usda 1.0\n${scaled('a', scaled('b', 'def Cube "c" {}\n'))}` });
  expect(await errorsOf(readAsset(path('far.usda')))).toMatchObject([
    { code: 'invalid-value', message: expect.stringContaining('/a/b') },
  ]);
});

test('a prop of the wrong kind is named', async () => {
  const { asset } = await readAsset(ROBOT);
  asset.bodies[0].props = { linearDamping: true };
  expect(await errorsOf(writeAsset(asset, folder()('out.usda')))).toMatchObject([
    { code: 'invalid-value', message: expect.stringContaining('linearDamping') },
  ]);
});
