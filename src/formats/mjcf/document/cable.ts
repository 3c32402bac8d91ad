import { conjugate, multiplyQuats, rotate, type Pose, type Quat } from '../../../geometry/pose.js';
import { fromAxisAngle, fromBasis } from '../../../geometry/rotation.js';
import { add, cross, dot, norm, normalize, subtract, type Vec3 } from '../../../geometry/vector.js';
import { fail } from '../../../support/diagnostics.js';
import { child, children, type XmlElement } from '../../../support/xml.js';
import { checkLimit } from '../limits.js';
import { readOrientation } from '../orientation.js';
import type { Compiler, Spec } from '../spec.js';
import { choice, numbers, overlaid } from '../values.js';
import { makeSpec, register, syntheticLayer, textSize, type Model } from './model.js';
import { poseValues } from './replicate.js';

interface Segment {
  /** In the frame of the segment before. */
  pose: Pose;
  length: number;
}

function checkVertexCount(count: number, element: XmlElement): void {
  checkLimit('cableVertices', count, element);
  if (Number.isInteger(count) && count >= 2) return;
  const hint = 'Give it either count="N 1 1" and a curve, or three numbers for each vertex.';
  fail('invalid-value', 'a cable needs one row of at least 2 vertices', element, hint);
}

function readVertices(element: XmlElement, compiler: Compiler): Vec3[] {
  const layered = { layers: [element], compiler };
  const [count, ...across] = overlaid(layered, 'count', [1, 1, 1]);
  const given = numbers(layered, 'vertex');
  if (given && count > 1) fail('invalid-value', 'the cable has both vertex and count', element, 'Keep one of them.');
  checkVertexCount(across.some((rows) => rows !== 1) ? 0 : given ? given.length / 3 : count, element);
  if (given) return Array.from({ length: given.length / 3 }, (_, at) => given.slice(3 * at, 3 * at + 3) as Vec3);

  const [length, radius, speed] = overlaid(layered, 'size', [1, 0, 0]);
  const shapes = new Map<string, (along: number) => number>([
    ['s', (along) => along * length],
    ['cos(s)', (along) => radius * Math.cos(Math.PI * along * speed)],
    ['sin(s)', (along) => radius * Math.sin(Math.PI * along * speed)],
    ['0', () => 0],
  ]);
  const curve = element.attributes.get('curve')?.match(/\S+/g) ?? [];
  if (curve.length > 3 || curve.some((word) => !shapes.has(word))) {
    const hint = 'Give up to three of s, cos(s), sin(s) and 0.';
    fail('invalid-value', `curve of <composite> is "${curve.join(' ')}"`, element, hint);
  }
  const rotation = readOrientation(layered);
  return Array.from({ length: count }, (_, index) => {
    const [x, y, z] = [0, 1, 2].map((axis) => shapes.get(curve[axis])?.(index / (count - 1)) ?? 0);
    return rotate(rotation, [x, y, z]);
  });
}

/** MuJoCo rounds vertices and edges so, and where a cable is nearly straight the rounding decides its frames. */
const singlePrecision = (vector: Vec3): Vec3 => vector.map(Math.fround) as Vec3;

/** As in MuJoCo, a vector too short to have a direction stays as it is. A straight cable's frames depend on that. */
const direction = (vector: Vec3): Vec3 => (norm(vector) < 1e-7 ? vector : normalize(vector));

/** X runs along each segment, and Y is carried from one to the next without twist. */
function readSegments(element: XmlElement, compiler: Compiler): Segment[] {
  const vertices = readVertices(element, compiler).map(singlePrecision);
  const edges = vertices.slice(1).map((end, index) => singlePrecision(subtract(end, vertices[index])));
  if (edges.some((edge) => norm(edge) === 0)) {
    fail('invalid-value', 'two vertices of the cable are in one place', element, 'Check its curve, size or vertex.');
  }
  const [x, y, z] = numbers({ layers: [element] }, 'offset', 3) ?? [0, 0, 0];
  const tangents = edges.map(direction);
  let normal = direction(cross(direction(cross(tangents[0], tangents[1] ?? tangents[0])), tangents[0]));
  let before: Quat = [0, 0, 0, 1];
  return tangents.map((tangent, index) => {
    const bend = cross(tangents[index - 1] ?? tangent, tangent);
    const angle = index === 0 || norm(bend) < 1e-7 ? 0 : Math.atan2(norm(bend), dot(tangents[index - 1], tangent));
    normal = direction(rotate(fromAxisAngle(direction(bend), angle), normal));
    const frame = fromBasis(tangent, normal, direction(cross(tangent, normal)));
    const rotation = multiplyQuats(conjugate(before), frame);
    before = frame;
    const position: Vec3 = index === 0 ? add([x, y, z], vertices[0]) : [norm(edges[index - 1]), 0, 0];
    return { pose: { position, rotation }, length: norm(edges[index]) };
  });
}

/** The chain of bodies that `<composite type="cable">` stands for. Default classes do not apply to it. */
export function makeCable(element: XmlElement, model: Model): Spec {
  const prefix = element.attributes.get('prefix') ?? '';
  const initial = element.attributes.get('initial');
  const geom = { layers: [child(element, 'geom') ?? []].flat() };
  const shape = choice(geom, 'type', ['capsule', 'cylinder', 'box']);
  if (!shape) fail('missing-value', 'the cable has no geom type', element, 'Add <geom type="capsule" size="…"/>.');
  const [, ...thickness] = overlaid(geom, 'size', [0, 0, 0]);
  const segments = readSegments(element, model.compiler);
  const { budget } = model.job;
  budget.check('copiedName', prefix.length, element);
  budget.spend('elements', 4 * segments.length, element);
  budget.spend('copiedText', segments.length * textSize(children(element)), element);

  const last = segments.length - 1;
  const label = (index: number): string => (index === 0 ? 'first' : index === last ? 'last' : String(index));
  const make = (tag: string, name: string, values: Record<string, string | number[]>): Spec => {
    const given = child(element, tag);
    const hidden = tag === 'joint' || tag === 'site' ? [syntheticLayer(tag, { group: '3' }, element)] : [];
    const own = syntheticLayer(tag, { name: prefix + name, ...values }, given ?? element);
    const spec = makeSpec(own, model.compiler, given ? [...hidden, given] : hidden);
    register(model, spec);
    return spec;
  };
  const bodies = segments.map(({ pose, length }, index) => {
    const body = make('body', `B_${label(index)}`, poseValues(pose));
    const half = length / 2;
    body.children.push(
      shape === 'box'
        ? make('geom', `G${index}`, { pos: [half, 0, 0], size: [half, ...thickness] })
        : make('geom', `G${index}`, { fromto: [0, 0, 0, length, 0, 0] }),
    );
    if (index === 0 && initial === 'free') {
      body.children.push(make('joint', 'J_first', { type: 'free', damping: '0', armature: '0', frictionloss: '0' }));
    } else if (index > 0 || initial !== 'none') {
      body.children.push(make('joint', `J_${label(index)}`, { type: 'ball', limited: 'auto' }));
    }
    if (index === 0 || index === last) {
      body.children.push(make('site', `S_${label(index)}`, { pos: [index === last ? length : 0, 0, 0] }));
    }
    return body;
  });
  bodies.slice(1).forEach((body, index) => {
    bodies[index].children.push(body);
    const exclude = syntheticLayer('exclude', { body1: bodies[index].name, body2: body.name }, element);
    register(model, makeSpec(exclude, model.compiler), 'contacts');
  });
  return bodies[0];
}
