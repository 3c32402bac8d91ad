// How MuJoCo's features are laid out in a stage. test/conformance compares their values with MuJoCo.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert, readAsset, writeAsset } from '../../../src/index.js';
import { codes, folder } from '../../helpers.js';

async function usda(model, options = {}) {
  const path = folder({ 'bot.xml': `<mujoco model="bot">${model}</mujoco>` });
  const { output, diagnostics } = await convert(path('bot.xml'), path('out'), options);
  const layer = readFileSync(output, 'utf8');
  const values = (name) =>
    [...layer.matchAll(new RegExp(` ${name} = (\\[[^]*?\\]|.*)`, 'g'))].map(([, value]) => value);
  const numbers = (name) => values(name).flatMap((value) => value.match(/[-\d.e]+/g).map(Number));
  return { layer, values, numbers, diagnostics, warnings: diagnostics.filter(({ severity }) => severity !== 'info') };
}

const ball = (attributes = '') => `<geom size="0.1" ${attributes}/>`;
const world = (...bodies) => `<worldbody>${bodies.join('')}</worldbody>`;
const loose = (name, geom) => `<body name="${name}"><freejoint/>${geom}</body>`;
const slider = (attributes) => world(`<body name="a"><joint name="j" type="slide" ${attributes}/>${ball()}</body>`);

describe('a joint with a ref', () => {
  it('moves its servo, spring, tendon and keyframe with it', async () => {
    const { numbers, warnings } = await usda(`${slider('ref="0.5" range="0 2" stiffness="3" springref="1.5"')}
      <tendon><fixed name="t" range="0 4"><joint joint="j" coef="2"/></fixed></tendon>
      <actuator><position joint="j" kp="10" gear="2"/></actuator>
      <keyframe><key qpos="0.75"/></keyframe>`);
    expect(numbers('physics:lowerLimit')).toEqual([-0.5]);
    expect(numbers('mjc:springref')).toEqual([1]);
    expect([...numbers('mjc:range:min'), ...numbers('mjc:range:max')]).toEqual([-1, 3]);
    // −kp × gear × (position + ref)
    expect(numbers('mjc:biasPrm').slice(0, 2)).toEqual([-10, -10]);
    expect(numbers('drive:linear:physics:stiffness')).toEqual([40]);
    expect(numbers('drive:linear:physics:targetPosition')).toEqual([-0.5]);
    expect(numbers('mjc:qpos')).toEqual([0.25]);
    expect(codes(warnings)).toEqual(['engine-specific']);
  });

  it('hangs from an anchor that takes none of the total mass away', async () => {
    const { layer, numbers, warnings } = await usda(slider(''));
    expect(layer).toContain('def Xform "j_anchor"');
    const masses = numbers('physics:mass');
    expect(masses[0] + masses[1]).toBeCloseTo((4000 / 3) * Math.PI * 0.001, 6);
    expect(warnings).toEqual([]);
  });
});

describe('contacts', () => {
  it('need no group while every mask agrees', async () => {
    const { layer } = await usda(world(loose('a', ball()), loose('b', ball('contype="3"'))));
    expect(layer).not.toContain('PhysicsCollisionGroup');
  });

  it('keep geoms without affinity from each other, but for a pair', async () => {
    const bodies = ['a', 'b', 'c'].map((name) => loose(name, ball(`name="${name}g" conaffinity="0"`)));
    const { values } = await usda(`${world(...bodies)}<contact><pair geom1="ag" geom2="bg"/></contact>`);
    const filtered = values('physics:filteredGroups').map((list) => list.match(/\w+(?=>)/g));
    const rest = 'type_1_affinity_0';
    expect(filtered).toEqual([
      ['ag', rest],
      ['bg', rest],
      ['ag', 'bg', rest],
    ]);
  });

  it('let a freed base land on the floor', async () => {
    const model = world(
      `<geom type="plane" size="1 1 1"/><body name="a">${ball()}<body><joint/>${ball()}</body></body>`,
    );
    expect((await usda(model)).values('physics:filteredPairs')).toHaveLength(1);
    expect((await usda(model, { fixBase: false })).values('physics:filteredPairs')).toEqual([]);
  });
});

it('drops the free joint from a keyframe once the base is fixed', async () => {
  const model = `${world(`<body><freejoint/>${ball()}<body><joint/>${ball()}</body></body>`)}
    <keyframe><key qpos="1 2 3 0 1 0 0 0.5"/></keyframe>`;
  expect((await usda(model)).numbers('mjc:qpos')).toEqual([1, 2, 3, 0, 1, 0, 0, 0.5]);
  expect((await usda(model, { fixBase: true })).numbers('mjc:qpos')).toEqual([0.5]);
});

it('writes the scene only on request, and says when it leaves one out', async () => {
  const model = `<option timestep="0.005" gravity="0 -2 0" integrator="RK4"><flag warmstart="disable"/></option>${slider('')}`;
  const plain = await usda(model);
  expect(plain.layer).not.toContain('PhysicsScene');
  expect(plain.diagnostics.map(({ hint }) => hint)).toContain('--import-physics-scene writes them.');
  const { values } = await usda(model, { importPhysicsScene: true });
  expect(values('physics:gravityDirection')).toEqual(['(0, -1, 0)']);
  expect(values('physics:gravityMagnitude')).toEqual(['2']);
  expect(values('newton:timeStepsPerSecond')).toEqual(['200']);
  expect(values('mjc:option:integrator')).toEqual(['"rk4"']);
  expect(values('mjc:flag:warmstart')[0]).toMatch(/^(0|false)$/);
});

it('gives a camera the angle of view of the source', async () => {
  const { numbers } = await usda(world('<camera fovy="90" resolution="200 100"/>', loose('a', ball())));
  const [height] = numbers('verticalAperture');
  expect(numbers('focalLength')[0]).toBeCloseTo(height / 2, 5);
  expect(numbers('horizontalAperture')[0]).toBeCloseTo(height * 2, 5);
});

it('warns of an equality that no engine will hold', async () => {
  const { layer, warnings } = await usda(`${slider('')}<equality><joint name="hold" joint1="j"/></equality>`);
  expect(layer).toContain('def Scope "hold"');
  expect(codes(warnings)).toEqual(['not-representable']);
});

it('warns of a free body that Newton would refuse, unless its ties are equalities', async () => {
  const model = readFileSync('fixtures/mjcf/hung_pair.xml', 'utf8').replace(/<\/?mujoco[^>]*>/g, '');
  expect((await usda(model)).warnings).toEqual([]);
  const { asset } = await readAsset('fixtures/mjcf/hung_pair.xml');
  const { diagnostics } = await writeAsset({ ...asset, scene: undefined }, folder()('pair.usda'));
  expect(diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringContaining('"lamp"') }]);
});
