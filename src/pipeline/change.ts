import type { Asset } from '../model/asset.js';
import type { ChangeOptions } from '../schemas/options.js';
import type { Diagnostics } from '../support/diagnostics.js';
import { fixBase } from '../transforms/fix-base.js';
import { keepLinks } from '../transforms/keep-links.js';
import { DEFAULT_DENSITY, massFromShapes } from '../transforms/mass-from-shapes.js';
import { mergeFixedJoints } from '../transforms/merge-fixed-joints.js';
import { setJointDrives } from '../transforms/set-joint-drives.js';

/** Applies the options that change a robot. */
export function changeAsset(source: Asset, options: ChangeOptions, diagnostics: Diagnostics): Asset {
  let asset = keepLinks(source, options.keepLinks ?? []);
  if (options.fixBase !== undefined) asset = fixBase(asset, options.fixBase);
  if (options.selfCollision !== undefined) asset = { ...asset, selfCollision: options.selfCollision };
  if (options.jointDrive) asset = setJointDrives(asset, options.jointDrive, diagnostics);
  // Before merging, so that each warning names the link that lacks the mass.
  asset = massFromShapes(asset, options.linkDensity || DEFAULT_DENSITY, diagnostics);
  return options.mergeFixedJoints ? mergeFixedJoints(asset) : asset;
}
