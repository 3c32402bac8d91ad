import { setNotes, type Stage } from '../stage.js';
import { prefixed } from './settings.js';

/** No schema describes a sensor, so each is a prim whose customData has its type, targets and settings. */
export function writeSensors(stage: Stage): void {
  const { sensors } = stage.asset;
  for (const { name, type, targets, mujoco } of sensors) {
    const paths = Object.entries(targets).map(([role, target]) => [role, stage.pathOf(target) ?? target.name] as const);
    const prim = stage.addItem(stage.scope('sensors'), 'Scope', name, 'sensor');
    setNotes(prim, { notes: prefixed('mjc:', { ...mujoco, ...Object.fromEntries(paths), type }) });
  }
  if (sensors.length === 0) return;
  const message = 'no USD schema holds sensors; each is a prim under "sensors", described by its customData';
  stage.diagnostics.info('kept-as-data', message, sensors[0].source);
}
