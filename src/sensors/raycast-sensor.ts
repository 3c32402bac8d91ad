import { subtract, type Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import { stateAt, type SceneState } from '../model/scene-state.js';
import type { FieldsOf } from '../schemas/field.js';
import { PIXELS } from '../schemas/render-options.js';
import { checked } from '../schemas/validate.js';
import { Diagnostics, fail } from '../support/diagnostics.js';
import { Studio, type StudioOptions } from './studio.js';
import { VECTOR } from './tiled-camera.js';
import { lookingAlong } from './views.js';

export interface RaycastSettings {
  width: number;
  height: number;
  /** In the world. */
  position: Vec3;
  direction: Vec3;
  /** Default Z. */
  up?: Vec3;
  /** In radians. Default π/4. */
  verticalField?: number;
  /** In metres. Default 1000. */
  maxDistance?: number;
}

const FIELDS: FieldsOf<RaycastSettings> = {
  width: PIXELS,
  height: PIXELS,
  position: VECTOR,
  direction: VECTOR,
  up: VECTOR,
  verticalField: { type: 'number', above: 0, max: 3.14 },
  maxDistance: { type: 'number', above: 0, unbounded: true },
};

const checkSettings = (given: RaycastSettings): RaycastSettings =>
  checked(FIELDS, given, ['width', 'height', 'position', 'direction']);

/**
 * A depth camera that reads on the calling thread.
 *
 * @example
 * const sensor = new RaycastSensor(sim.asset, { width: 64, height: 48, position: [2, 0, 1], direction: [-1, 0, 0] });
 * const distances = sensor.read(sim.sceneState());
 */
export class RaycastSensor {
  readonly #asset: Asset;
  readonly #studio: Studio;
  #settings: RaycastSettings;

  constructor(asset: Asset, { shapes, ...settings }: RaycastSettings & Pick<StudioOptions, 'shapes'>) {
    [this.#asset, this.#settings] = [asset, checkSettings(settings)];
    const options = checked({ shapes: { type: 'choice', choices: ['visuals', 'colliders'] } }, { shapes });
    this.#studio = new Studio(asset, ['distance'], options, new Diagnostics());
  }

  get settings(): Readonly<RaycastSettings> {
    return this.#settings;
  }

  /** What is left out stays as it is. */
  update(changes: Partial<RaycastSettings>): void {
    this.#settings = checkSettings({ ...this.#settings, ...changes });
  }

  pointAt(target: Vec3): void {
    this.update({ direction: subtract(target, this.#settings.position) });
  }

  /** The distance along each pixel's ray, or −1 for a miss: world by world, and row by row from the top. */
  read(state: SceneState = stateAt(this.#asset)): Float32Array {
    const { width, height, position, direction, up, verticalField = Math.PI / 4, maxDistance = 1000 } = this.#settings;
    this.#studio.check(state);
    const pose = { position, rotation: lookingAlong(direction, up) };
    const view = { pose, isOrthographic: false, half: Math.tan(verticalField / 2), culls: false };
    const views = new Array<typeof view>(state.worldCount).fill(view);
    const lighting = { background: [0, 0, 0] as Vec3, ambient: 0, shadows: false, occlusion: 0 };
    const shot = { width, height, state, views, lamps: views.map(() => []), lighting, samples: 1, maxDistance };
    return this.#studio.renderNow(shot).distance ?? fail('internal-error', 'no distances were rendered');
  }
}
