import { diagonalTensor, rotateTensor } from '../src/geometry/inertia.js';
import { compose, identityPose, invert, normalizeQuat } from '../src/geometry/pose.js';
import { normalize } from '../src/geometry/vector.js';
import { emptyAsset } from '../src/model/asset.js';

/** A tree of links with every common kind of joint and shape, in frames that no format favours. */
export function randomRobot(seed) {
  let state = seed * 7919 + 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const between = (low, high) => low + random() * (high - low);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const sometimes = (make) => (random() < 0.5 ? make() : undefined);
  const vector = (low, high) => [between(low, high), between(low, high), between(low, high)];
  const turn = () => normalizeQuat([...vector(-1, 1), between(-1, 1)]);
  const pose = (reach) => ({ position: vector(-reach, reach), rotation: turn() });

  const wedge = {
    name: 'wedge',
    positions: Float32Array.of(0, 0, 0, 0.1, 0, 0, 0, 0.07, 0, 0, 0, 0.05),
    indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
    parts: [],
  };
  const round = (type) => () => ({ type, radius: between(0.01, 0.05), length: between(0.05, 0.2) });
  const geometries = [
    () => ({ type: 'box', size: vector(0.02, 0.2) }),
    () => ({ type: 'sphere', radius: between(0.01, 0.1) }),
    () => ({ type: 'ellipsoid', radii: vector(0.02, 0.1) }),
    () => ({ type: 'mesh', mesh: wedge, scale: vector(0.5, 2).map((factor) => factor * pick([1, 1, -1])) }),
    ...['cylinder', 'capsule', 'cone'].map(round),
  ];

  const asset = { ...emptyAsset('random'), selfCollision: random() < 0.5 };
  const addBody = (name, at) => {
    const mass = between(0.1, 5);
    const [x, y, z] = vector(0.001, 0.01).map((square) => square * mass);
    const inertia = rotateTensor(diagonalTensor([y + z, x + z, x + y]), turn());
    asset.bodies.push({ name, pose: at, inertial: { mass, centerOfMass: vector(-0.1, 0.1), inertia } });
    for (const role of [{ visible: true }, { visible: false, collider: {} }]) {
      asset.shapes.push({ name: '', body: name, pose: pose(0.1), geometry: pick(geometries)(), ...role });
    }
  };
  const freedom = (type) => ({
    axis: normalize(vector(-1, 1)),
    ...(type === 'prismatic' || random() < 0.8 ? { lower: between(-1, -0.1), upper: between(0.1, 1) } : {}),
    effortLimit: between(1, 100),
    velocityLimit: between(1, 10),
    damping: sometimes(() => between(0.1, 1)),
    friction: sometimes(() => between(0.1, 1)),
    armature: sometimes(() => between(0.001, 0.1)),
    spring: sometimes(() => ({ stiffness: between(1, 10), restPosition: between(-0.1, 0.1) })),
    drive: sometimes(() => ({ type: 'force', stiffness: between(10, 500), damping: between(1, 20) })),
  });

  const isFixed = random() < 0.5;
  addBody('base', isFixed ? pose(0.5) : identityPose());
  if (isFixed) {
    const frames = { parentFrame: asset.bodies[0].pose, childFrame: identityPose() };
    asset.joints.push({ name: 'mount', type: 'fixed', parent: null, child: 'base', ...frames });
  }
  const count = 3 + Math.floor(random() * 5);
  for (let index = 1; index <= count; index++) {
    const [parent, child] = [pick(asset.bodies), pick(['link', 'the link', 'länk-']) + index];
    const [parentFrame, childFrame] = [pose(0.3), sometimes(() => pose(0.1)) ?? identityPose()];
    addBody(child, compose(compose(parent.pose, parentFrame), invert(childFrame)));
    const type = pick(['revolute', 'revolute', 'prismatic', 'fixed']);
    const joint = { name: `joint${index}`, type, parent: parent.name, child, parentFrame, childFrame };
    const leader = asset.joints.find((other) => other.type === type && other.upper !== undefined);
    if (type !== 'fixed') Object.assign(joint, freedom(type));
    if (leader && random() < 0.3) {
      Object.assign(joint, {
        drive: undefined,
        mimic: { leader: leader.name, multiplier: between(-2, 2), offset: between(-0.05, 0.05) },
      });
    }
    asset.joints.push(joint);
  }
  return asset;
}
