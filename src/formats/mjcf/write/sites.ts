import type { Pose } from '../../../geometry/pose.js';
import type { Site } from '../../../model/asset.js';
import { asMeshGeometry } from '../../../model/shape-mesh.js';
import { xmlNode } from '../../../support/xml-writer.js';
import { HIDDEN_GROUP } from '../mechanism/settings.js';
import { asWritten, poseAttributes } from './attributes.js';
import { lookAttributes, type Libraries } from './geoms.js';
import type { Link } from './links.js';
import { looksOf } from './looks.js';
import type { Model } from './model.js';

const USUAL_RADIUS = '0.005';

/** Adds a hidden site, and returns its name. */
export function addMarker(model: Model, link: Link, wanted: string, pose: Pose): string {
  const name = model.claim('site', wanted);
  link.content.push(xmlNode('site', { name, ...poseAttributes(pose), group: HIDDEN_GROUP }));
  return name;
}

function writeSite(model: Model, libraries: Libraries, site: Site): void {
  const { link, pose } = model.seatOf(site);
  const { material } = site;
  const geometry = ['plane', 'heightfield'].includes(site.geometry.type)
    ? asMeshGeometry(site.geometry)
    : site.geometry;
  const looks = looksOf({ geometry, material });
  // A touch sensor needs the whole form, which matters more than its look.
  const look =
    looks.length === 1 && looks[0].geometry.type === geometry.type
      ? looks[0]
      : { geometry, material: material && { ...material, textures: undefined } };
  const form = lookAttributes(model, libraries, site, look, pose) ?? poseAttributes(pose);
  if (asWritten(form.size) === USUAL_RADIUS) form.size = undefined;
  link.content.push(
    xmlNode('site', { name: model.claimIfNamed('site', site), ...form, ...model.settings('worldbody/site', site) }),
  );
}

/** The Asset's sites, then one for each frame that is no body, since a `<frame>` is gone once the model is compiled. */
export function writeSites(model: Model, libraries: Libraries): void {
  for (const site of model.asset.sites) writeSite(model, libraries, site);
  for (const frame of model.asset.frames) {
    if (model.linkOf.has(frame.name)) continue;
    const { link, pose } = model.seatOf(frame);
    addMarker(model, link, frame.name, pose);
  }
}
