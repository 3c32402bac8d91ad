// The asset's cameras, each on a socket of its own. Workers render them, and only while someone subscribes.
import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import type { XPublisher } from 'zeromq';
import type { Color } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Camera } from '../model/optics.js';
import { Studio } from '../sensors/studio.js';
import { AMBIENT } from '../sensors/tiled-camera.js';
import { studioLamps } from '../sensors/views.js';
import type { Stage } from '../sim/stage.js';
import type { Diagnostics } from '../support/diagnostics.js';
import type { Sockets } from './sockets.js';

export interface CameraSettings {
  /** Of the first camera. The others follow. Default 5558, and 0 is any free ports. */
  cameraPort?: number;
  /** For cameras that have no resolution of their own. Default 640 × 480. */
  cameraSize?: [width: number, height: number];
  /** The most frames a second. Default 15, and 0 turns the cameras off. */
  cameraRate?: number;
}

export interface CameraInfo {
  robot: string;
  name: string;
  endpoint: string;
  width: number;
  height: number;
}

interface Feed {
  camera: Camera;
  info: CameraInfo;
  socket: XPublisher;
  /** The prefixes that are subscribed to. */
  wanted: Set<string>;
}

const SKY: Color = [0.35, 0.45, 0.6];
/** In milliseconds. */
const LONGEST_NAP = 100;

const topicOf = ({ robot, name }: CameraInfo): string => `${robot}/camera/${name} `;

/** @internal */
export class Cameras {
  frames = 0;

  private constructor(
    private readonly asset: Asset,
    private readonly stage: Stage,
    private readonly feeds: readonly Feed[],
    private readonly studio: Studio,
    private readonly rate: number,
  ) {}

  /** `robotOf` names the robot whose topics a camera on that body is among. */
  static async open(
    asset: Asset,
    stage: Stage,
    sockets: Sockets,
    robotOf: (body: string | null) => string,
    { cameraPort = 5558, cameraSize = [640, 480], cameraRate = 15 }: CameraSettings,
    diagnostics: Diagnostics,
  ): Promise<Cameras> {
    const feeds: Feed[] = [];
    for (const [index, camera] of asset.cameras.entries()) {
      const socket = await sockets.watchedPublisher(cameraPort && cameraPort + index, '--camera-port');
      const [width, height] = camera.resolution ?? cameraSize;
      const name = camera.name || `camera_${index}`;
      const info = { robot: robotOf(camera.body), name, endpoint: socket.lastEndpoint ?? '', width, height };
      feeds.push({ camera, info, socket, wanted: new Set() });
    }
    // One core is the physics'.
    const studio = new Studio(asset, ['color'], { workers: Math.max(availableParallelism() - 1, 1) }, diagnostics);
    return new Cameras(asset, stage, feeds, studio, cameraRate);
  }

  get list(): CameraInfo[] {
    return this.feeds.map(({ info }) => info);
  }

  /** Ends once `isOver` says so and the sockets have been closed. */
  async run(isOver: () => boolean): Promise<void> {
    const listening = this.feeds.map(async ({ socket, wanted }) => {
      for await (const [event] of socket) wanted[event[0] === 1 ? 'add' : 'delete'](event.toString('utf8', 1));
    });
    try {
      for (let due = 0; !isOver();) {
        await setTimeout(Math.min(Math.max(due - performance.now(), 1), LONGEST_NAP));
        if (performance.now() < due) continue;
        due = performance.now() + 1000 / this.rate;
        for (const feed of this.feeds) {
          if (!isOver() && [...feed.wanted].some((prefix) => topicOf(feed.info).startsWith(prefix)))
            await this.publish(feed);
        }
      }
      await Promise.all(listening);
    } finally {
      await this.studio.dispose();
    }
  }

  private async publish({ camera, info, socket }: Feed): Promise<void> {
    const [{ mounts }, state] = [this.studio, this.stage.sceneState()];
    const view = mounts.view(camera, state, 0);
    const own = this.asset.lights.filter(({ disabled }) => !disabled).map((light) => mounts.lamp(light, state, 0));
    const { color } = await this.studio.render({
      ...{ width: info.width, height: info.height, state, views: [view], samples: 1, maxDistance: Infinity },
      lamps: [own.length > 0 ? own : studioLamps(view)],
      lighting: { background: SKY, ambient: AMBIENT, shadows: true, occlusion: 0 },
    });
    if (!color || socket.closed) return;
    for (let at = 0; at < color.length; at += 4) {
      const red = color[at];
      color[at] = color[at + 2];
      color[at + 2] = red;
    }
    await socket.send([topicOf(info), color]);
    this.frames++;
  }
}
