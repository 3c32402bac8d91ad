// Cameras and lights, placed in a world.
import {
  compose,
  conjugate,
  identityPose,
  multiplyQuats,
  normalizeQuat,
  rotate,
  type Pose,
  type Quat,
} from '../geometry/pose.js';
import { fromBasis } from '../geometry/rotation.js';
import { add, cross, norm, normalize, perpendicular, scale, subtract, type Vec3 } from '../geometry/vector.js';
import type { Color } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Attached } from '../model/element.js';
import { forwardKinematics } from '../model/kinematics.js';
import type { Camera, Light } from '../model/optics.js';
import { poseAt, type SceneState } from '../model/scene-state.js';
import { fail } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';

/** Forward and up are −Z and +Y for `opengl`, +Z and −Y for `ros`, and +X and +Z for `world`. */
export type Convention = keyof typeof TO_OPENGL;

export const TO_OPENGL = {
  opengl: [0, 0, 0, 1],
  ros: [1, 0, 0, 0],
  world: [0.5, -0.5, -0.5, 0.5],
} satisfies Record<string, Quat>;

/** A camera in the world. It looks along −Z, with +Y up. */
export interface View {
  pose: Pose;
  isOrthographic: boolean;
  /** Half of the view's height: at a distance of 1, or if it is orthographic at any. */
  half: number;
  /** Skips faces that are seen from behind. */
  culls: boolean;
}

export interface Lamp {
  /** Absent for a directional light. */
  position?: Vec3;
  /** The unit vector that it shines along. */
  direction: Vec3;
  color: Color;
  /** The cosine of a spot's half angle, or −1. */
  cone: number;
  castsShadow: boolean;
  /** In radians: how wide the source is, which softens its shadow. */
  spread: number;
}

export function lookingAlong(direction: Vec3, up: Vec3 = [0, 0, 1]): Quat {
  if (!(norm(direction) > 0))
    fail('invalid-option', 'a camera or light has no direction', undefined, 'Aim it away from where it is.');
  const back = scale(normalize(direction), -1);
  const side = cross(up, back);
  const right =
    norm(side) > 1e-9 ? normalize(side) : Math.abs(back[2]) > 0.9 ? ([1, 0, 0] as Vec3) : perpendicular(back);
  return fromBasis(right, cross(back, right), back);
}

export const inOpengl = ({ position, rotation }: Pose, convention: Convention): Pose => ({
  position,
  rotation: multiplyQuats(normalizeQuat(rotation), TO_OPENGL[convention]),
});

/** Places what rides on an asset's bodies. */
export class Mounts {
  private readonly bodies: Map<string, number>;
  private modelled?: Map<string, Pose>;

  constructor(private readonly asset: Asset) {
    this.bodies = new Map(asset.bodies.map(({ name }, index) => [name, index]));
  }

  /** The body of a link, which may have become a frame, and its pose there. */
  seatOf(link: string | null): Pick<Attached, 'body' | 'pose'> {
    const frame = this.asset.frames.find(({ name }) => name === link);
    if (frame) return { body: frame.body, pose: frame.pose };
    if (link === null || this.bodies.has(link)) return { body: link, pose: identityPose() };
    const hint = `${didYouMean(link, this.bodies.keys())}\`simkiln inspect\` lists the links.`;
    fail('invalid-option', `the asset has no link "${link}"`, undefined, hint);
  }

  private poseOf(link: string | null, state: SceneState, world: number): Pose {
    const { body, pose } = this.seatOf(link);
    return body === null
      ? pose
      : compose(poseAt(state.bodyPoses, world * this.bodies.size + (this.bodies.get(body) ?? 0)), pose);
  }

  private place({ body, pose, target, mujoco }: Camera | Light, state: SceneState, world: number): Pose {
    let carrier = this.poseOf(body, state, world);
    if (body !== null && String(mujoco?.mode).startsWith('track')) {
      const { rotation } = (this.modelled ??= forwardKinematics(this.asset)).get(body) ?? carrier;
      carrier = { ...carrier, rotation };
    }
    const placed = compose(carrier, pose);
    const toTarget =
      target === undefined ? undefined : subtract(this.poseOf(target, state, world).position, placed.position);
    return toTarget && norm(toTarget) > 0 ? { ...placed, rotation: lookingAlong(toTarget) } : placed;
  }

  /** A camera on a body is often inside its own housing, which it then sees out of. */
  view(camera: Camera, state: SceneState, world: number): View {
    const isOrthographic = camera.projection === 'orthographic';
    const half = isOrthographic ? camera.verticalField / 2 : Math.tan(camera.verticalField / 2);
    return { pose: this.place(camera, state, world), isOrthographic, half, culls: camera.body !== null };
  }

  lamp(light: Light, state: SceneState, world: number): Lamp {
    const { position, rotation } = this.place(light, state, world);
    const { type, color, castsShadow, coneAngle = Math.PI / 4 } = light;
    return {
      position: type === 'directional' ? undefined : position,
      direction: rotate(rotation, [0, 0, -1]),
      color,
      cone: type === 'spot' ? Math.cos(coneAngle) : -1,
      castsShadow,
      spread: 0,
    };
  }
}

/** A key light from above the viewer's left shoulder, and a weak one from the right. */
export function studioLamps({ pose: { rotation } }: View): Lamp[] {
  const lamp = (from: Vec3, brightness: number, castsShadow: boolean): Lamp => ({
    position: undefined,
    direction: scale(normalize(from), -1),
    color: [brightness, brightness, brightness],
    cone: -1,
    castsShadow,
    spread: 0.12,
  });
  const isFromBelow = rotate(conjugate(rotation), [0, 0, 1])[2] < -0.5;
  const key = add(rotate(rotation, [-0.55, 0.25, 0.7]), [0, 0, isFromBelow ? 0 : 0.7]);
  return [lamp(key, 0.75, true), lamp(rotate(rotation, [0.9, 0, 0.4]), 0.2, false)];
}
