export { toNpy, toPng } from './sensors/encode.js';
export { RaycastSensor, type RaycastSettings } from './sensors/raycast-sensor.js';
export { TiledCamera } from './sensors/tiled-camera.js';

export type { SceneState } from './model/scene-state.js';
export type { Channel } from './schemas/render-options.js';
export type { Images } from './sensors/channels.js';
export type { Labels } from './sensors/labels.js';
export type { CameraSpec, Frame, FrameOptions, LightSpec, TiledCameraOptions } from './sensors/tiled-camera.js';
export type { Convention } from './sensors/views.js';
