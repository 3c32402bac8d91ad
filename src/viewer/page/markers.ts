// What is drawn over a body to explain it.
import * as THREE from 'three';
import type { MassProperties } from '../../geometry/inertia.js';
import type { Pose } from '../../geometry/pose.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Joint } from '../../model/joint.js';

const ON_TOP = { depthTest: false, transparent: true, toneMapped: false };
const Z = new THREE.Vector3(0, 0, 1);

export function placed<T extends THREE.Object3D>(object: T, { position, rotation }: Pose): T {
  object.position.fromArray(position);
  object.quaternion.fromArray(rotation);
  return object;
}

function solid(geometry: THREE.BufferGeometry, color: number): THREE.Mesh {
  return Object.assign(new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color, ...ON_TOP })), { renderOrder: 2 });
}

function arrow(direction: Vec3, length: number, color: number): THREE.Object3D {
  const along = (geometry: THREE.BufferGeometry, middle: number): THREE.Mesh =>
    solid(geometry.rotateX(Math.PI / 2).translate(0, 0, middle * length), color);
  const shaft = along(new THREE.CylinderGeometry(length / 45, length / 45, 0.8 * length, 6), 0.4);
  const group = new THREE.Group().add(shaft, along(new THREE.ConeGeometry(length / 14, 0.2 * length, 10), 0.9));
  group.quaternion.setFromUnitVectors(Z, new THREE.Vector3(...direction));
  return group;
}

export function frameMarker(pose: Pose, size: number): THREE.Object3D {
  const axes = [arrow([1, 0, 0], size, 0xff5555), arrow([0, 1, 0], size, 0x55dd55), arrow([0, 0, 1], size, 0x5588ff)];
  return placed(new THREE.Group().add(...axes), pose);
}

/** A hinge has a ring about its axis, and a ball is a ring alone. */
export function jointMarker(joint: Joint, size: number): THREE.Object3D {
  const color = joint.closesLoop ? 0xff66cc : joint.type === 'prismatic' ? 0x44ddee : 0xffd040;
  const ring = (): THREE.Mesh => solid(new THREE.TorusGeometry(size / 3, size / 40, 6, 24), color);
  const marker =
    'axis' in joint ? arrow(joint.axis, 1.5 * size, color) : new THREE.Group().add(ring().rotateX(Math.PI / 2));
  if (joint.type !== 'prismatic') marker.add(ring());
  return placed(new THREE.Group().add(marker), joint.childFrame);
}

/** Its volume is in proportion to `share`, of the heaviest link's mass. */
export function massMarker({ centerOfMass }: MassProperties, share: number, size: number): THREE.Object3D {
  const marker = solid(new THREE.SphereGeometry((size / 4) * Math.max(Math.cbrt(share), 0.25), 12, 8), 0xff5ad0);
  return placed(marker, { position: centerOfMass, rotation: [0, 0, 0, 1] });
}

/** The even box of the same mass and inertia. It is red if there is none. */
export function inertiaMarker({ mass, centerOfMass, inertia }: MassProperties): THREE.Object3D {
  const { moments, rotation } = principalAxes(inertia);
  const total = moments[0] + moments[1] + moments[2];
  const squares = moments.map((moment) => (6 * (total - 2 * moment)) / (mass || 1));
  const color = Math.min(...squares) < -1e-4 * Math.max(...squares) ? 0xff4040 : 0x60c8ff;
  const geometry = new THREE.BoxGeometry(...squares.map((square) => Math.sqrt(Math.abs(square))));
  const box = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color, opacity: 0.15, ...ON_TOP }));
  box.add(new THREE.LineSegments(new THREE.EdgesGeometry(geometry), new THREE.LineBasicMaterial({ color, ...ON_TOP })));
  return placed(box, { position: centerOfMass, rotation });
}

/** Points and lines that change with every frame. */
export class Sketch extends THREE.Group {
  private readonly dots: THREE.Points;
  private readonly lines: THREE.LineSegments;

  constructor(color: number) {
    super();
    this.dots = new THREE.Points(
      new THREE.BufferGeometry(),
      new THREE.PointsMaterial({ color, size: 7, sizeAttenuation: false, ...ON_TOP }),
    );
    this.lines = new THREE.LineSegments(undefined, new THREE.LineBasicMaterial({ color, ...ON_TOP }));
    this.add(this.dots, this.lines);
  }

  /** A dot at the start of each stroke. */
  show(strokes: readonly [from: Vec3, to: Vec3][]): void {
    for (const [object, points] of [
      [this.dots, strokes.flatMap(([from]) => from)],
      [this.lines, strokes.flat(2)],
    ] as const) {
      object.geometry.dispose();
      object.geometry = new THREE.BufferGeometry().setAttribute(
        'position',
        new THREE.Float32BufferAttribute(points, 3),
      );
      object.visible = points.length > 0;
    }
  }
}
