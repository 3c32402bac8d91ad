// MuJoCo's procedural meshes, with its vertices and its diagonals, since both decide the mass.
import { add, cross, dot, normalize, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Budget } from '../limits.js';
import type { Spec } from '../spec.js';
import { choice, locationOf, numbers, requiredText } from '../values.js';
import { reject } from './references.js';
import type { VertexLists } from './vertex-lists.js';

type Triangle = [Vec3, Vec3, Vec3];

const { PI, cos, sin } = Math;
const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const signedPower = (value: number, exponent: number): number => (value < 0 ? -1 : 1) * Math.abs(value) ** exponent;

function grid(across: number, up: number, point: (i: number, j: number) => Vec3): Triangle[] {
  const cell = (i: number, j: number): Triangle[] => [
    [point(i, j), point(i + 1, j), point(i, j + 1)],
    [point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)],
  ];
  return range(across).flatMap((i) => range(up).flatMap((j) => cell(i, j)));
}

function sphere(subdivisions: number): Triangle[] {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [-1, 1].flatMap((a) =>
    [-golden, golden].flatMap((b) => [normalize([a, b, 0]), normalize([0, a, b]), normalize([b, 0, a])]),
  );
  const laterNeighbours = (of: Vec3): Vec3[] => corners.slice(corners.indexOf(of) + 1).filter((p) => dot(p, of) > 0);
  const outward = (a: Vec3, b: Vec3, c: Vec3): Triangle => (dot(a, cross(b, c)) > 0 ? [a, b, c] : [a, c, b]);
  let triangles = corners.flatMap((a) =>
    laterNeighbours(a).flatMap((b) => laterNeighbours(b).flatMap((c) => (dot(a, c) > 0 ? [outward(a, b, c)] : []))),
  );
  for (let level = 0; level < subdivisions; level++) {
    triangles = triangles.flatMap(([a, b, c]): Triangle[] => {
      const [ab, bc, ca] = [add(a, b), add(b, c), add(c, a)].map(normalize);
      // prettier-ignore
      return [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]];
    });
  }
  return triangles;
}

/** The top of an octahedron, divided and blown up, on a flat base. */
function hemisphere(resolution: number): Triangle[] {
  const steps = resolution + 1;
  const point = (i: number, j: number): Vec3 => normalize([i, j, steps - i - j]);
  const dome = grid(steps, steps, point).filter((triangle) => triangle.every(([, , z]) => z >= 0));
  const base = range(steps).map((j): Triangle => [point(steps - j, j), [0, 0, 0], point(steps - j - 1, j + 1)]);
  const quarters = [[...dome, ...base]];
  for (const last of range(3)) quarters.push(quarters[last].map((t) => t.map(([x, y, z]) => [-y, x, z]) as Triangle));
  return quarters.flat();
}

function supersphere(steps: number, e: number, n: number): Triangle[] {
  return grid(steps, steps, (i, j) => {
    if (j % steps === 0) return [0, 0, j === 0 ? -1 : 1];
    const [u, v] = [-PI + ((i % steps) * 2 * PI) / steps, -PI / 2 + (j * PI) / steps];
    const radius = signedPower(cos(v), n);
    return [radius * signedPower(cos(u), e), radius * signedPower(sin(u), e), signedPower(sin(v), n)];
  });
}

function supertorus(steps: number, tube: number, s: number, t: number): Triangle[] {
  return grid(steps, steps, (i, j) => {
    const [u, v] = [i, j].map((step) => (2 * PI * (step % steps)) / steps);
    const radius = 1 + tube * signedPower(cos(v), s);
    return [radius * signedPower(cos(u), t), radius * signedPower(sin(u), t), tube * signedPower(sin(v), s)];
  });
}

function wedge([across, up, width, height, gamma]: number[]): Vec3[] {
  const angles = (count: number, degrees: number): number[] => {
    const edges = range(count + 1)
      .map((edge) => (2 * edge) / count - 1)
      .map((x) => gamma * x ** 5 + (1 - gamma) * x);
    return range(count).map((bin) => ((edges[bin] + edges[bin + 1]) * degrees * PI) / 360);
  };
  const elevations = angles(Math.trunc(up), height);
  return angles(Math.trunc(across), width).flatMap((a) =>
    elevations.map((e): Vec3 => [cos(e) * sin(a), sin(e), -cos(e) * cos(a)]),
  );
}

function cone(sides: number, top: number): Vec3[] {
  const ring = (radius: number, z: number): Vec3[] =>
    range(sides).map((side) => [radius * cos((2 * side * PI) / sides), radius * sin((2 * side * PI) / sides), z]);
  return [...ring(1, -1), ...ring(Math.max(top, 0), 1)];
}

function plate(across: number, up: number): Triangle[] {
  return grid(across - 1, up - 1, (i, j) => [(2 * i + 1) / across - 1, (2 * j + 1) / up - 1, -1]);
}

const points = (list: Vec3[]): VertexLists => ({ vertex: list.flat(), normal: [], texcoord: [], face: [] });

function surface(triangles: Triangle[]): VertexLists {
  const corners = triangles.filter(([a, b, c]) => cross(subtract(b, a), subtract(c, a)).some(Boolean)).flat();
  return { ...points(corners), face: range(corners.length) };
}

const whole = Math.trunc;

const gridTriangles = ([across, up]: number[]): number => 2 * across * up;
const squareTriangles = ([steps]: number[]): number => 2 * steps ** 2;

/** The name and range of each parameter, and about how many triangles they lead to. */
// prettier-ignore
const BUILTINS: Record<string, { limits: [string, number, number][]; count(params: number[]): number; make(params: number[]): VertexLists }> = {
  sphere: { limits: [['subdivisions', 0, 4]], count: ([level]) => 20 * 4 ** level, make: ([level]) => surface(sphere(whole(level))) },
  hemisphere: { limits: [['resolution', 0, 10]], count: ([level]) => 8 * (level + 1) ** 2, make: ([level]) => surface(hemisphere(whole(level))) },
  cone: { limits: [['sides', 3, Infinity], ['top radius', -Infinity, Infinity]], count: ([sides]) => 4 * sides, make: ([sides, top]) => points(cone(whole(sides), top)) },
  supersphere: {
    limits: [['resolution', 3, Infinity], ['e', 0, Infinity], ['n', 0, Infinity]],
    count: squareTriangles,
    make: ([steps, e, n]) => surface(supersphere(whole(steps), e, n)),
  },
  supertorus: {
    limits: [['resolution', 3, Infinity], ['tube radius', 0, 1], ['s', 0, Infinity], ['t', 0, Infinity]],
    count: squareTriangles,
    make: ([steps, tube, s, t]) => surface(supertorus(whole(steps), tube, s, t)),
  },
  wedge: {
    limits: [['columns', 1, Infinity], ['rows', 1, Infinity], ['horizontal angle', 0, 180], ['vertical angle', 0, 90], ['gamma', 0, 1]],
    count: gridTriangles,
    make: (params) => points(wedge(params)),
  },
  plate: { limits: [['columns', 2, Infinity], ['rows', 2, Infinity]], count: gridTriangles, make: ([across, up]) => surface(plate(whole(across), whole(up))) },
};

/** Undefined if the mesh is not a built-in one. */
export function builtinMesh(spec: Spec, budget: Budget): VertexLists | undefined {
  const kind = choice(spec, 'builtin', ['none', ...Object.keys(BUILTINS)]) ?? 'none';
  if (kind === 'none') return undefined;
  const { limits } = BUILTINS[kind];
  requiredText(spec, 'params');
  const params = numbers(spec, 'params', limits.length) ?? [];
  limits.forEach(([name, least, most], index) => {
    if (params[index] >= least && params[index] <= most) return;
    reject(spec, `has ${name} ${params[index]} in its params`, `Give a number from ${least} to ${most}.`);
  });
  budget.spend('builtinTriangles', BUILTINS[kind].count(params), locationOf(spec));
  return BUILTINS[kind].make(params);
}
