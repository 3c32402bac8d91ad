// A picture of an asset, framed and lit to show it well.
import { boundsOf, diagonalOf } from '../geometry/bounds.js';
import { conjugate, rotate } from '../geometry/pose.js';
import { scale, vectorAt, type Vec3 } from '../geometry/vector.js';
import { srgbToLinear, type Color } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import { subjectPoints } from '../model/framing.js';
import type { Camera } from '../model/optics.js';
import { bodyPosesAt } from '../model/posing.js';
import { stateAt } from '../model/scene-state.js';
import { isGround } from '../model/shape.js';
import { matchNames } from '../schemas/patterns.js';
import type { PictureOptions, ViewName } from '../schemas/render-options.js';
import { Diagnostics } from '../support/diagnostics.js';
import { postureFor } from '../transforms/posture.js';
import { splitCompoundJoints } from '../transforms/split-compound-joints.js';
import { withTintedFloors } from '../transforms/tinted-floors.js';
import { toNpy, toPng } from './encode.js';
import type { Lighting } from './shader.js';
import { Studio, type Controls } from './studio.js';
import { lookingAlong, studioLamps, type View } from './views.js';

/** From the asset to the camera. A robot faces +X. */
const SIDES: Record<ViewName, Vec3> = {
  corner: [1, -0.85, 0.6],
  front: [1, 0, 0],
  back: [-1, 0, 0],
  left: [0, 1, 0],
  right: [0, -1, 0],
  top: [0, 0, 1],
  bottom: [0, 0, -1],
};
/** Half of the view's height at a distance of 1: a long lens, which distorts little. */
const HALF = 0.25;
/** Of the picture's side. */
const FILLED = 0.86;
const BACKGROUND: Color = [0.87, 0.885, 0.91];
/** Of the subject's size. */
const OCCLUSION = 0.08;

const DARKEST = 0.025;

/** The nearest camera on that side that holds every point. */
function framed(points: Float64Array, side: Vec3, aspect: number): View {
  const rotation = lookingAlong(scale(side, -1));
  const slopes = [aspect * HALF * FILLED, HALF * FILLED];
  // How far out the points reach beyond each side of the view, were the camera at the origin.
  const reach = [-Infinity, -Infinity, -Infinity, -Infinity];
  for (let index = 0; 3 * index < points.length; index++) {
    const point = rotate(conjugate(rotation), vectorAt(points, index));
    reach.forEach((far, edge) => {
      reach[edge] = Math.max(far, (edge & 1 ? -1 : 1) * point[edge >> 1] + slopes[edge >> 1] * point[2]);
    });
  }
  const back = Math.max(...slopes.map((slope, axis) => (reach[2 * axis] + reach[2 * axis + 1]) / (2 * slope)));
  const position = rotate(rotation, [(reach[0] - reach[1]) / 2, (reach[2] - reach[3]) / 2, back]);
  return { pose: { position, rotation }, isOrthographic: false, half: HALF, culls: false };
}

function camerasOf({ cameras }: Asset, patterns: readonly string[]): Camera[] {
  const names = cameras.map(({ name }, index) => name || `camera_${index}`);
  const matches = patterns.flatMap((pattern) => matchNames(pattern, { option: 'cameras', kind: 'camera', names }));
  return [...new Set(matches)].map((name) => cameras[names.indexOf(name)]);
}

function lightingFor(points: Float64Array, background: Color, hasFloor: boolean): Lighting {
  const bounds = boundsOf(points);
  const [{ min, max }, size] = [bounds, diagonalOf(bounds)];
  const catcher = { x: (min[0] + max[0]) / 2, y: (min[1] + max[1]) / 2, z: min[2], radius: 0.75 * size };
  const lighting = { background: srgbToLinear(background), ambient: 0.5, shadows: true, occlusion: OCCLUSION * size };
  return { ...lighting, darkest: DARKEST, catcher: hasFloor ? undefined : catcher };
}

export async function renderPicture(
  source: Asset,
  format: 'png' | 'npy',
  options: PictureOptions,
  diagnostics: Diagnostics,
  { workers, ...controls }: Controls & { workers?: number },
): Promise<Uint8Array> {
  const { size = 512, cameras = [], colliders, channel = 'color', samples = 3, background = BACKGROUND } = options;
  const [width, height] = typeof size === 'number' ? [size, size] : size;
  const asset = splitCompoundJoints(channel === 'color' ? withTintedFloors(source) : source, new Diagnostics());
  const state = stateAt(asset, bodyPosesAt(asset, postureFor(asset, options)));
  const own = camerasOf(asset, cameras);
  const studio = new Studio(asset, [channel], { shapes: colliders ? 'colliders' : 'visuals', workers }, diagnostics);
  try {
    const found = subjectPoints(asset, studio.shapes, state);
    if (found.length === 0) {
      const hint = colliders ? 'Leave out --colliders.' : '`simkiln view` shows its links and joints.';
      diagnostics.warn(
        'mesh-empty',
        `the picture is empty, since the asset has no ${colliders ? 'colliders' : 'shapes'}`,
        undefined,
        hint,
      );
    }
    const points = found.length > 0 ? found : Float64Array.of(0, 0, 0, 1, 1, 1);
    const sides = [options.views ?? (own.length > 0 ? [] : 'corner')].flat() as ViewName[];
    const views = [
      ...sides.map((side) => framed(points, SIDES[side], width / height)),
      ...own.map((camera) => studio.mounts.view(camera, state, 0)),
    ];
    const hasFloor = studio.shapes.some(isGround);
    const lighting = lightingFor(points, background, hasFloor);
    const shot = {
      width,
      height,
      state,
      views,
      lamps: views.map(studioLamps),
      lighting,
      samples,
      maxDistance: Infinity,
    };
    const frame = { ...(await studio.render(shot, controls)), width, height, worldCount: 1, cameraCount: views.length };
    return (format === 'png' ? toPng : toNpy)(frame, channel);
  } finally {
    await studio.dispose();
  }
}
