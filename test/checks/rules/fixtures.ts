// Robots with one fault each, whose size is a parameter.
import { check } from '../../../src/index.js';
import { collision, folder, inertial, joint, link, mesh, robot, visual } from '../../helpers.js';
import { msh, RUBBER } from '../../soft-helpers.js';

export const box = (size = 0.2) => `<box size="${size} ${size} ${size}"/>`;
/** The inertial of a uniform cube. */
export const solid = (mass = 1, size = 0.2, origin = '') =>
  inertial(mass, origin, new Array(3).fill((mass * size ** 2) / 6));
export const limit = (lower = -1, upper = 1, effort = 10, velocity = 3) =>
  `<limit lower="${lower}" upper="${upper}" effort="${effort}" velocity="${velocity}"/>`;
export const hinge = (name, parent, child, content = limit(), x = 0.3) =>
  joint(name, 'revolute', parent, child, `<origin xyz="${x} 0 0"/><axis xyz="0 0 1"/>${content}`);
export const PLAIN = solid() + collision(box());

/** `arm` is on line 3, its joint `elbow` on line 4, and the rest from line 5. */
export const urdf = (arm = PLAIN, elbow = limit(), ...rest) => ({
  'bot.urdf': robot(link('base', PLAIN), link('arm', arm), hinge('elbow', 'base', 'arm', elbow), ...rest),
});
export const withHand = (wrist, x = 0.3) =>
  urdf(PLAIN, limit(), link('hand', PLAIN), hinge('wrist', 'arm', 'hand', wrist, x));
export const withMesh = (obj, rest = '') => ({ ...urdf(solid() + collision(mesh('part.obj', rest))), 'part.obj': obj });

/** A closed ball of 2 × around × (rings − 1) triangles, which `change` may alter. */
export function ball({ radius = 0.1, around = 12, rings = 6, change = (faces) => faces } = {}) {
  const points = [[0, 0, radius]];
  for (let ring = 1; ring < rings; ring++) {
    for (let step = 0; step < around; step++) {
      const [tilt, turn] = [(Math.PI * ring) / rings, (2 * Math.PI * step) / around];
      points.push(
        [Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)].map((x) => x * radius),
      );
    }
  }
  points.push([0, 0, -radius]);
  const at = (ring, step) =>
    ring === 0 ? 1 : ring === rings ? points.length : 2 + (ring - 1) * around + (step % around);
  const faces = [];
  for (let ring = 0; ring < rings; ring++) {
    for (let step = 0; step < around; step++) {
      if (ring < rings - 1) faces.push([at(ring, step), at(ring + 1, step), at(ring + 1, step + 1)]);
      if (ring > 0) faces.push([at(ring, step), at(ring + 1, step + 1), at(ring, step + 1)]);
    }
  }
  return [...points.map((point) => `v ${point.join(' ')}`), ...change(faces).map((face) => `f ${face.join(' ')}`)].join(
    '\n',
  );
}
export const reversed = (faces) => faces.map((face) => face.toReversed());

export const mjcf = (bodies, rest = '') => ({
  'bot.xml': `<mujoco>\n<worldbody>\n${bodies}\n</worldbody>\n${rest}\n</mujoco>`,
});
export const mjcfArm = (attributes = '', content = '', rest = '') =>
  mjcf(`<body name="arm"><joint name="elbow" ${attributes}/><geom size="0.1"/>${content}</body>`, rest);

export const usda = (attributes = '', schemas = '', mass = 'float physics:mass = 1') => ({
  'bot.usda': `#usda 1.0
(
  metersPerUnit = 1
  upAxis = "Z"
)
def Xform "bot" {
  def Cube "arm" (prepend apiSchemas = ["PhysicsRigidBodyAPI", "PhysicsCollisionAPI", "PhysicsMassAPI"]) {
    double size = 0.2
    ${mass}
  }
  def PhysicsRevoluteJoint "elbow" (prepend apiSchemas = [${schemas}]) {
    rel physics:body1 = </bot/arm>
    ${attributes}
  }
}
`,
});

export const checkFiles = (files, options) => check(folder(files)(Object.keys(files)[0]), options);

/** Each diagnostic as "severity code part". */
export async function found(files, options) {
  const { diagnostics } = await checkFiles(files, options);
  return diagnostics.map(({ severity, code, part }) => `${severity} ${code} ${part?.name}`);
}

const stiff = (stiffness) => ({ fixBase: true, jointDrive: { gains: { stiffness } } });
const moments = (...values) => urdf(inertial(1, '', values) + collision(box()));
const mimic = (multiplier, leader = 'elbow') =>
  withHand(`${limit()}<mimic joint="${leader}" multiplier="${multiplier}"/>`);

/** Eight particles in a row, 0.1 m apart. */
const grains = (width, voxelSize) => ({
  'grains.usda': `#usda 1.0
(metersPerUnit = 1; upAxis = "Z")
def Points "grains" (prepend apiSchemas = ["PhysicsDeformableBodyAPI", "NewtonPointsDeformableSimAPI"]) {
  point3f[] points = [${[0, 1, 2, 3, 4, 5, 6, 7].map((at) => `(${at / 10}, 0, 0)`)}]
  float[] widths = [${width}]
  float physics:mass = 1
}
def PhysicsScene "scene" (prepend apiSchemas = ["NewtonMPMSceneAPI"]) {
  uniform float newton:mpm:voxelSize = ${voxelSize}
}`,
});

const solidOf = (points, cells, options) => [
  { 'bot.msh': msh(points, cells) },
  { ...RUBBER, timeStep: 1e-9, ...options },
];
const FLOOR = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
];
const twoTets = (z) =>
  solidOf([...FLOOR, [0, 0, 1], [0.2, 0.2, z]], [[0, 1, 2, 3], z > 0 ? [0, 1, 2, 4] : [0, 2, 1, 4]]);
/** Its least dihedral angle is at the long edge of the floor. */
const wedge = (degrees) =>
  solidOf([...FLOOR, [0, 0, Math.tan((degrees * Math.PI) / 180) / Math.SQRT2]], [[0, 1, 2, 3]]);
// With the floor held, the top has a mass of ρV/4 on a spring of EV, so ω is 2√(E/ρ), and 2/ω is 0.1 s.
const spring = (timeStep) =>
  solidOf([...FLOOR, [0, 0, 1]], [[0, 1, 2, 3]], {
    timeStep,
    deformable: { pin: [{ min: [0, 0, 0], max: [1, 1, 0] }] },
  });

/** For each rule: the line and the part that it names, a robot that trips it, and one that nearly does. */
export const CASES = {
  'inverted-element': [null, 'bot', twoTets(0.5), twoTets(-0.5)],
  'sliver-element': [null, 'bot', wedge(4.9), wedge(5.1)],
  'unstable-soft-body': [null, 'bot', spring(0.1001), spring(0.0999)],
  'impossible-inertia': [3, 'arm', [moments(0.004, 0.004, 0.0081)], [moments(0.004, 0.004, 0.008)]],
  // The box allows a spread of 1.2 × 173 mm, which is that of moments of 0.0288.
  'implausible-inertia': [3, 'arm', [moments(0.03, 0.03, 0.03)], [moments(0.028, 0.028, 0.028)]],
  'missing-mass': [
    3,
    'arm',
    [urdf(collision(box()))],
    [urdf(collision(box()), limit(), link('core', solid()), joint('weld', 'fixed', 'arm', 'core'))],
  ],
  'center-of-mass-outside': [
    3,
    'arm',
    ...[0.14, 0.13].map((x) => [urdf(solid(1, 0.2, `xyz="${x} 0 0"`) + collision(box()))]),
  ],
  'extreme-mass-ratio': [3, 'arm', ...[0.00099, 0.00101].map((mass) => [urdf(solid(mass) + collision(box()))])],
  'suspicious-size': [3, 'arm', ...[10.1, 9.9].map((size) => [urdf(PLAIN + visual(`<box size="0.2 0.2 ${size}"/>`))])],
  'reversed-limits': [4, 'elbow', [urdf(PLAIN, limit(0.01, 0))], [urdf(PLAIN, limit(0, 0.01))]],
  'zero-range': [4, 'elbow', [urdf(PLAIN, limit(0, 0))], [urdf(PLAIN, limit(0, 0.001))]],
  'zero-effort': [4, 'elbow', [urdf(PLAIN, limit(-1, 1, 0))], [urdf(PLAIN, limit(-1, 1, 0.001))]],
  'zero-velocity': [4, 'elbow', [urdf(PLAIN, limit(-1, 1, 1, 0))], [urdf(PLAIN, limit(-1, 1, 1, 0.001))]],
  // 4 I / h² is 6667 N·m/rad.
  'unstable-gains': [4, 'elbow', [urdf(), stiff(6700)], [urdf(), stiff(6600)]],
  'broken-mimic': [6, 'wrist', [mimic(1, 'elbo')], [mimic(1)]],
  'mimic-out-of-range': [6, 'wrist', [mimic(-1.12)], [mimic(-1.1)]],
  'missing-collider': [
    3,
    'arm',
    [urdf(solid() + visual(box()))],
    [urdf(PLAIN, limit(), link('cover', visual(box(0.22))), joint('weld', 'fixed', 'arm', 'cover'))],
  ],
  'dense-collider': [3, 'arm', ...[101, 100].map((around) => [withMesh(ball({ around, rings: 51 }))])],
  'open-collider': [
    3,
    'arm',
    [withMesh(ball({ change: (faces) => faces.slice(1) }))],
    [withMesh(`${ball({ change: (faces) => faces.slice(1) })}\nv 0 0 0.100001\nf -1 2 3`)],
  ],
  'inside-out-collider': [3, 'arm', [withMesh(ball({ change: reversed }))], [withMesh(ball(), 'scale="-1 1 1"')]],
  'overlapping-colliders': [
    5,
    'hand',
    ...[-0.1011, -0.1009].map((x) => [withHand(limit(), x), { selfCollision: true }]),
  ],
  'unfit-particle-grid': [3, 'grains', [grains(0.1, 0.09)], [grains(0.1, 0.1)]],
  'overpacked-particles': [3, 'grains', [grains(0.2, 0.2)], [grains(0.15, 0.2)]],
};
