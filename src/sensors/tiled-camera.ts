import { compose, identityPose, type Quat } from '../geometry/pose.js';
import { subtract, type Vec3 } from '../geometry/vector.js';
import { srgbToLinear, type Color } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Camera, Light } from '../model/optics.js';
import { poseAt, stateAt, type SceneState } from '../model/scene-state.js';
import type { FieldsOf } from '../schemas/field.js';
import { CHANNEL, COLOR, PIXELS, SAMPLES, type Channel } from '../schemas/render-options.js';
import { checked } from '../schemas/validate.js';
import { Diagnostics, fail, type Diagnostic } from '../support/diagnostics.js';
import { didYouMean } from '../support/suggest.js';
import type { Images } from './channels.js';
import type { Labels } from './labels.js';
import { Studio, type Shot, type StudioOptions } from './studio.js';
import { inOpengl, lookingAlong, studioLamps, TO_OPENGL, type Convention, type Mounts } from './views.js';

export interface CameraSpec {
  /** One of the asset's own cameras. The other keys are then not used. */
  name?: string;
  /** The link that carries it, and whose frame the rest is in. The default is the world. */
  link?: string;
  position?: Vec3;
  rotation?: Quat;
  /** Of `rotation`, and of the poses that `render` is given. Default `opengl`. */
  convention?: Convention;
  /** A point to look at, with Z up, in place of `rotation`. */
  lookAt?: Vec3;
  projection?: Camera['projection'];
  /** In radians, or for an orthographic camera in metres. Default π/4. */
  verticalField?: number;
}

export interface LightSpec {
  /** A light without one is directional. */
  position?: Vec3;
  /** A light without one shines all around. */
  direction?: Vec3;
  /** The half angle of a light that has both. Default π/4. */
  coneAngle?: number;
  /** The link that carries it. The default is the world. */
  link?: string;
  /** Linear. A white surface that faces it has this colour. Default 1, 1, 1. */
  color?: Color;
  /** Default true. */
  castsShadow?: boolean;
}

export interface TiledCameraOptions<C extends Channel = 'color'> extends StudioOptions {
  width: number;
  height: number;
  /** A string is the name of one of the asset's own. The default is all of those. */
  cameras?: readonly (string | CameraSpec)[];
  /** Default `['color']`. */
  channels?: readonly C[];
  /** The default is the asset's own, or if it has none a pair that follows each camera. */
  lights?: readonly LightSpec[];
  /** The brightness of the sky. Default 0.45. */
  ambient?: number;
  /** Default true. */
  shadows?: boolean;
  /** sRGB, from 0 to 1. Default black. */
  background?: Color;
  /** Along each side of a pixel, for colour. Default 1. */
  samples?: number;
  /** In metres. Default 1000. */
  maxDistance?: number;
}

export interface FrameOptions {
  /** In the world, in place of the cameras' own: a position and a quaternion for each camera of each world. */
  cameraPoses?: ArrayLike<number>;
  signal?: AbortSignal;
}

export type Frame<C extends Channel = Channel> = Pick<Images, C> &
  Record<'width' | 'height' | 'worldCount' | 'cameraCount', number>;

export const VECTOR = { type: 'list', of: { type: 'number' }, length: 3 } as const;
export const AMBIENT = 0.45;

const CAMERA_FIELDS: FieldsOf<CameraSpec> = {
  name: { type: 'string' },
  link: { type: 'string' },
  position: VECTOR,
  rotation: { ...VECTOR, length: 4 },
  convention: { type: 'choice', choices: Object.keys(TO_OPENGL) },
  lookAt: VECTOR,
  projection: { type: 'choice', choices: ['perspective', 'orthographic'] },
  verticalField: { type: 'number', above: 0 },
};

const LIGHT_FIELDS: FieldsOf<LightSpec> = {
  position: VECTOR,
  direction: VECTOR,
  coneAngle: { type: 'number', above: 0, max: Math.PI },
  link: { type: 'string' },
  color: { ...VECTOR, of: { type: 'number', min: 0 } },
  castsShadow: { type: 'boolean' },
};

const FIELDS: FieldsOf<TiledCameraOptions> = {
  width: PIXELS,
  height: PIXELS,
  cameras: { type: 'list', of: { type: 'object', fields: CAMERA_FIELDS, shorthand: 'name' } },
  channels: { type: 'list', of: CHANNEL },
  lights: { type: 'list', of: { type: 'object', fields: LIGHT_FIELDS } },
  ambient: { type: 'number', min: 0 },
  shadows: { type: 'boolean' },
  background: COLOR,
  samples: SAMPLES,
  maxDistance: { type: 'number', above: 0, unbounded: true },
  shapes: { type: 'choice', choices: ['visuals', 'colliders'] },
  semantics: { type: 'map', of: { type: 'string' } },
  workers: { type: 'number', integer: true, min: 0, max: 256 },
};

function cameraOf({ cameras }: Asset, mounts: Mounts, spec: CameraSpec): Camera {
  const { name, link = null, position = [0, 0, 0], rotation = [0, 0, 0, 1], convention = 'opengl', lookAt } = spec;
  if (name !== undefined) {
    const hint = `${didYouMean(
      name,
      cameras.map((each) => each.name),
    )}It has ${cameras.length}.`;
    return (
      cameras.find((each) => each.name === name) ??
      fail('invalid-option', `the asset has no camera "${name}"`, undefined, hint)
    );
  }
  const { projection = 'perspective', verticalField = Math.PI / 4 } = spec;
  if (projection === 'perspective' && verticalField >= Math.PI)
    fail(
      'invalid-option',
      `a verticalField of ${verticalField} is half a turn or more`,
      undefined,
      'Give it in radians.',
    );
  if (!rotation.some(Boolean))
    fail('invalid-option', 'a camera has a rotation of zero', undefined, 'No rotation is 0, 0, 0, 1.');
  const pose = lookAt
    ? { position, rotation: lookingAlong(subtract(lookAt, position)) }
    : inOpengl({ position, rotation }, convention);
  const seat = mounts.seatOf(link);
  return { name: '', body: seat.body, pose: compose(seat.pose, pose), projection, verticalField };
}

function lightOf(
  mounts: Mounts,
  { position, direction, coneAngle, link, color, castsShadow = true }: LightSpec,
): Light {
  const seat = mounts.seatOf(link ?? null);
  const pose = {
    ...identityPose(),
    ...(position && { position }),
    ...(direction && { rotation: lookingAlong(direction) }),
  };
  const type = position ? (direction ? 'spot' : 'point') : 'directional';
  return {
    name: '',
    body: seat.body,
    pose: compose(seat.pose, pose),
    type,
    coneAngle,
    color: color ?? [1, 1, 1],
    castsShadow,
  };
}

/**
 * Ray-traces several cameras in each of several worlds.
 *
 * @example
 * const camera = new TiledCamera(sim.asset, { width: 128, height: 96, cameras: ['wrist'], channels: ['color', 'depth'] });
 * const { color, depth } = await camera.render(sim.sceneState());
 */
export class TiledCamera<C extends Channel = 'color'> {
  readonly labels: Labels;
  /** Of textures that cannot be drawn. */
  readonly diagnostics: readonly Diagnostic[];
  readonly #asset: Asset;
  readonly #options: TiledCameraOptions<C>;
  readonly #studio: Studio;
  readonly #cameras: Camera[];
  readonly #conventions: Convention[];
  readonly #lights: Light[] | undefined;
  #before: Shot['before'];

  constructor(asset: Asset, given: TiledCameraOptions<C>) {
    const options = checked(FIELDS, given, ['width', 'height']);
    const diagnostics = new Diagnostics();
    const studio = new Studio(asset, options.channels ?? ['color'], options, diagnostics);
    const specs = options.cameras as CameraSpec[] | undefined;
    this.#cameras = specs?.map((spec) => cameraOf(asset, studio.mounts, spec)) ?? asset.cameras;
    if (this.#cameras.length === 0)
      fail('invalid-option', 'there is no camera', undefined, 'Give one in option cameras.');
    this.#conventions = this.#cameras.map((_, index) => specs?.[index].convention ?? 'opengl');
    const own = asset.lights.filter(({ disabled }) => !disabled);
    this.#lights = options.lights?.map((spec) => lightOf(studio.mounts, spec)) ?? (own.length > 0 ? own : undefined);
    [this.#asset, this.#options, this.#studio] = [asset, options, studio];
    [this.labels, this.diagnostics] = [studio.labels, diagnostics.list];
  }

  /** The default state is the asset as modelled. */
  async render(
    given: SceneState = stateAt(this.#asset),
    { cameraPoses, signal }: FrameOptions = {},
  ): Promise<Frame<C>> {
    const {
      width,
      height,
      samples = 1,
      maxDistance = 1000,
      ambient = AMBIENT,
      shadows = true,
      background,
    } = this.#options;
    const { mounts } = this.#studio;
    this.#studio.check(given);
    const state = { worldCount: given.worldCount, bodyPoses: given.bodyPoses.slice(), nodes: given.nodes.slice() };
    const [{ worldCount }, cameraCount] = [state, this.#cameras.length];
    const count = worldCount * cameraCount;
    if (cameraPoses && (cameraPoses.length !== 7 * count || !Array.from(cameraPoses).every(Number.isFinite)))
      fail(
        'invalid-value',
        `cameraPoses is not ${7 * count} finite numbers`,
        undefined,
        'Give 7 for each camera of each world.',
      );

    const worldOf = (index: number): number => Math.floor(index / cameraCount);
    const views = Array.from({ length: count }, (_, index) => {
      const view = mounts.view(this.#cameras[index % cameraCount], state, worldOf(index));
      return cameraPoses
        ? { ...view, pose: inOpengl(poseAt(cameraPoses, index), this.#conventions[index % cameraCount]) }
        : view;
    });
    const lamps = views.map(
      (view, index) => this.#lights?.map((light) => mounts.lamp(light, state, worldOf(index))) ?? studioLamps(view),
    );
    const lighting = { background: srgbToLinear(background ?? [0, 0, 0]), ambient, shadows, occlusion: 0 };
    const before = this.#before?.views.length === count ? this.#before : undefined;
    this.#before = { state, views };
    const images = await this.#studio.render(
      { width, height, state, views, lamps, lighting, samples, maxDistance, before },
      { signal },
    );
    return { ...(images as Pick<Images, C>), width, height, worldCount, cameraCount };
  }

  /** Ends its workers. Idle ones keep no program alive. */
  dispose(): Promise<void> {
    return this.#studio.dispose();
  }
}
