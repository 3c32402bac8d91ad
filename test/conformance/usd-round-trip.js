// Writes each [input, output, options] of the JSON list on stdin as USD, reads it back, and prints where the two assets
// differ. It compares every field but those that `comparable` drops or restates.
import { readFileSync } from 'node:fs';
import { mergeFixedJoints, readAsset, writeAsset } from 'simkiln';

// USD holds most values as floats.
const TOLERANCE = 1e-6;

const byName = (items, change = (item) => item) => Object.fromEntries(items.map((item) => [item.name, change(item)]));
const without = (item, ...keys) => Object.fromEntries(Object.entries(item).filter(([key]) => !keys.includes(key)));
const linkOf = ({ frame, body }) => frame ?? body;

function differences(a, b, path, scale = 1) {
  if (a instanceof Map && b instanceof Map) return differences(Object.fromEntries(a), Object.fromEntries(b), path);
  if (typeof a === 'number' && typeof b === 'number') {
    return a === b || Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), scale) ? [] : [`${path}: ${a} became ${b}`];
  }
  if (a && b && typeof a === 'object' && typeof b === 'object') {
    if (path.endsWith('.rotation') && a.reduce((sum, part, at) => sum + part * b[at], 0) < 0)
      b = b.map((part) => -part);
    const own = path.endsWith('.inertia') ? Math.max(...a) : path.endsWith('.inertial') ? 0 : 1;
    const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])].filter((key) => key !== 'source');
    return keys.flatMap((key) => differences(a[key], b[key], `${path}.${key}`, own));
  }
  return a === b ? [] : [`${path}: ${JSON.stringify(a)} became ${JSON.stringify(b)}`.slice(0, 300)];
}

/** A mirrored mesh is stored mirrored, so a mesh is told by its triangles' count, and the mean and spread of their corners. */
function placed({ geometry, pose }) {
  if (geometry.type !== 'mesh') return { pose, geometry };
  const { positions, indices } = geometry.mesh;
  const [x, y, z, w] = pose.rotation;
  const rows = [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
  ];
  const moments = rows.map((row, axis) => {
    const [a, b, c] = row.map((entry, column) => entry * geometry.scale[column]);
    let [sum, squares] = [0, 0];
    for (const at of indices) {
      const value = pose.position[axis] + a * positions[at * 3] + b * positions[at * 3 + 1] + c * positions[at * 3 + 2];
      sum += value;
      squares += value * value;
    }
    return [sum / indices.length, Math.sqrt(squares / indices.length)];
  });
  return { corners: indices.length, moments };
}

/** The pairs of colliders that may touch, however masks, joints and filters say it. */
function touching(asset, colliders) {
  const key = (a, b) => JSON.stringify([a, b].sort());
  const sideOf = (side) => ('link' in side ? `link ${side.link}` : `shape ${side.shape}`);
  const filtered = new Set(asset.filteredPairs.map(([a, b]) => key(sideOf(a), sideOf(b))));
  const joined = new Set(
    asset.joints.filter((j) => !j.collide && j.parent !== null && j.type !== 'free').map((j) => key(j.parent, j.child)),
  );
  const paired = new Set(asset.contactPairs.map(({ shapes }) => key(...shapes)));
  const agree = (a, b) => (a.collider.mask?.type ?? 1) & (b.collider.mask?.affinity ?? 1);
  const sides = (shape) => [`link ${linkOf(shape)}`, `shape ${shape.name}`];
  return colliders.map((a, index) =>
    colliders
      .slice(0, index)
      .map((b) => {
        if (a.body === b.body) return 0;
        if (paired.has(key(a.name, b.name))) return 2;
        const isApart =
          joined.has(key(a.body, b.body)) ||
          sides(a).some((one) => sides(b).some((other) => filtered.has(key(one, other))));
        return Number(!isApart && Boolean(agree(a, b) | agree(b, a)));
      })
      .join(''),
  );
}

/** A keyframe that leaves a joint or an actuator out says the same as one that gives it its modelled value. */
function withoutIdle({ positions, velocities, controls, activations, poses, ...key }, { bodies, joints }) {
  const modelled = byName(bodies, ({ pose }) => pose);
  const idle = byName(joints, ({ type, child }) => {
    const { position, rotation } = modelled[child];
    return { ball: [0, 0, 0, 1], free: [...position, ...rotation] }[type] ?? [0];
  });
  const asPose = (value) => (value.length === 7 ? { position: value.slice(0, 3), rotation: value.slice(3) } : value);
  const unlike = (state, usual) =>
    new Map([...state].filter(([name, value]) => differences(asPose(value), asPose(usual[name]), '').length > 0));
  const moving = (state) => new Map([...state].filter(([, values]) => values.some(Boolean)));
  return {
    ...key,
    positions: unlike(positions, idle),
    poses: unlike(poses, modelled),
    rates: [velocities, controls, activations].map(moving),
  };
}

function depthFirst({ bodies, joints }) {
  const tree = joints.filter(({ closesLoop }) => !closesLoop);
  const below = (name) => [name, ...tree.filter(({ parent }) => parent === name).flatMap(({ child }) => below(child))];
  const tops = bodies.filter(({ name }) => !tree.some(({ parent, child }) => child === name && parent !== null));
  return tops.flatMap(({ name }) => below(name)).join();
}

/** USD lists things by link, and names what has no name. */
function comparable(asset) {
  const inOrder = (items) => items.toSorted((a, b) => String(linkOf(a)).localeCompare(String(linkOf(b))));
  const colliders = inOrder(asset.shapes.filter(({ collider }) => collider));
  const { bodies, joints, frames, sites, cameras, lights, shapes, ...others } = without(asset, 'filteredPairs');
  return {
    ...others,
    selfCollision: joints.some(({ parent }) => parent !== null) ? asset.selfCollision : undefined,
    keyframes: asset.keyframes.map((key) => withoutIdle(key, asset)),
    equalities: byName(asset.equalities),
    bodies: byName(bodies, (body) => without(body, 'keep')),
    // The order of the tree is that of `qpos`.
    order: depthFirst(asset),
    joints: byName(joints, (joint) => without(joint, 'collide')),
    frames: byName(frames),
    sites: inOrder(sites).map((site) => without(site, 'name', 'material')),
    optics: [cameras, lights].map((items) => inOrder(items).map((item) => without(item, 'name'))),
    visible: shapes
      .filter(({ visible }) => visible)
      .map((shape) => `${linkOf(shape)} ${shape.geometry.type}`)
      .sort(),
    colliders: colliders.map((shape) => {
      const collider = { ...shape.collider, material: without(shape.collider.material ?? {}, 'name') };
      return { link: linkOf(shape), ...placed(shape), collider, mujoco: shape.mujoco };
    }),
    touching: touching(asset, colliders),
  };
}

async function roundTrip(input, output, options) {
  const { asset } = await readAsset(input);
  const { diagnostics } = await writeAsset(asset, output, options);
  const back = await readAsset(output);
  // A link without mass on a fixed joint is written as a frame. Merging one that has mass would show in its parent's.
  const stays = new Set(back.asset.bodies.map(({ name }) => name));
  const framed = mergeFixedJoints({
    ...asset,
    bodies: asset.bodies.map((body) => ({ ...body, keep: stays.has(body.name) })),
  });
  // Masses that the writer invents, and warns of, are not taken back.
  const invented = diagnostics.filter(({ code }) => ['mass-from-shapes', 'inertia-invented'].includes(code));
  const isInvented = (line) =>
    invented.some(({ message }) => line.startsWith(`.bodies.${/"(.*?)"/.exec(message)[1]}.inertial`));
  return {
    differences: differences(comparable(framed), comparable(back.asset), '').filter((line) => !isInvented(line)),
    warnings: back.diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message),
  };
}

const reports = [];
for (const job of JSON.parse(readFileSync(0, 'utf8'))) {
  reports.push(await roundTrip(...job).catch((error) => ({ error: error.diagnostics ? error.message : error.stack })));
}
console.log(JSON.stringify(reports));
