import type { RuleCode, Severity } from '../../support/diagnostics.js';
import { findDenseColliders, findInsideOutColliders, findMissingColliders, findOpenColliders } from './colliders.js';
import type { Finding } from './finding.js';
import { findUnstableGains } from './gains.js';
import {
  findBrokenMimics,
  findMimicsOutOfRange,
  findReversedLimits,
  findZeroEfforts,
  findZeroRanges,
  findZeroVelocities,
} from './limits.js';
import {
  findCentersOutside,
  findExtremeMassRatios,
  findImplausibleInertias,
  findImpossibleInertias,
  findMissingMasses,
} from './masses.js';
import { findOverlaps } from './overlaps.js';
import { findOverpackedParticles, findUnfitGrids } from './particles.js';
import { findSuspiciousSizes } from './sizes.js';
import { findInvertedElements, findSliverElements, findUnstableSoftBodies } from './soft-bodies.js';
import type { Subject } from './subject.js';

export interface Rule {
  severity: Severity;
  /** What it finds. */
  summary: string;
  /** Why that matters. */
  reason: string;
  remedy: string;
  /** Beside these, readers report the faults that do not reach the Asset. */
  find(subject: Subject): Finding[];
}

export const RULES: Readonly<Record<RuleCode, Rule>> = {
  'impossible-inertia': {
    severity: 'error',
    summary: 'An inertia that no real object has.',
    reason: 'Engines refuse it, change it in silence, or gain energy from it.',
    remedy: 'Check the values and their signs, or compute them from the shapes.',
    find: findImpossibleInertias,
  },
  'implausible-inertia': {
    severity: 'warning',
    summary: 'An inertia far too large or too small for its link.',
    reason: 'The link turns too slowly, or jitters under the least torque.',
    remedy: 'Check its unit, which is kg·m², and that it is about the centre of mass.',
    find: findImplausibleInertias,
  },
  'missing-mass': {
    severity: 'warning',
    summary: 'A moving link without mass, or with a zero moment of inertia.',
    reason: 'Each engine refuses it or makes up its own value.',
    remedy: 'Declare its mass and inertia.',
    find: findMissingMasses,
  },
  'center-of-mass-outside': {
    severity: 'warning',
    summary: 'A centre of mass outside the shapes of its link.',
    reason: 'Gravity and contacts turn the link in ways that the real one cannot.',
    remedy: 'Check the unit and the frame of its position, and the poses of the shapes.',
    find: findCentersOutside,
  },
  'extreme-mass-ratio': {
    severity: 'warning',
    summary: 'Joined links of very different mass.',
    reason: 'Iterative solvers do not converge, so the joint stretches or shakes.',
    remedy: 'Give the light link its real mass, add armature to its joint, or merge it away.',
    find: findExtremeMassRatios,
  },
  'suspicious-size': {
    severity: 'warning',
    summary: 'A length that looks wrong by a factor of 1000.',
    reason: 'Millimetres read as metres make shapes that fill the scene, and the reverse makes them vanish.',
    remedy: 'Give lengths in metres, and scale each mesh once.',
    find: findSuspiciousSizes,
  },
  'reversed-limits': {
    severity: 'error',
    summary: 'A lower limit above the upper one.',
    reason: 'One engine locks the joint, another frees it, and a third refuses the file.',
    remedy: 'Swap the limits.',
    find: findReversedLimits,
  },
  'zero-range': {
    severity: 'warning',
    summary: 'Limits that leave no travel.',
    reason: 'The joint is locked in some engines, and unlimited in others.',
    remedy: 'Give the real limits, or make the joint fixed or unlimited.',
    find: findZeroRanges,
  },
  'zero-effort': {
    severity: 'warning',
    summary: 'An effort limit of zero.',
    reason: 'An engine that takes it at its word leaves the joint limp.',
    remedy: 'Give the real effort limit.',
    find: findZeroEfforts,
  },
  'zero-velocity': {
    severity: 'warning',
    summary: 'A velocity limit of zero.',
    reason: 'An engine that takes it at its word holds the joint still.',
    remedy: 'Give the real velocity limit.',
    find: findZeroVelocities,
  },
  'unstable-gains': {
    severity: 'error',
    summary: 'Gains too high for the time step and the inertia.',
    reason: 'Each step overshoots more than the last, until the joint chatters or explodes.',
    remedy: 'Lower the gains, add armature, or shorten the step.',
    find: findUnstableGains,
  },
  'broken-mimic': {
    severity: 'error',
    summary: 'A mimic that cannot follow its leader.',
    reason: 'The joint swings freely or stands still, where it should be coupled.',
    remedy: 'Name another revolute or prismatic joint, which does not follow this one.',
    find: findBrokenMimics,
  },
  'mimic-out-of-range': {
    severity: 'warning',
    summary: 'A mimic that its leader drives beyond its limits.',
    reason: 'The limit and the coupling fight, so the mechanism jams or shakes.',
    remedy: 'Check the sign of the multiplier, or widen the limits of the follower.',
    find: findMimicsOutOfRange,
  },
  'missing-collider': {
    severity: 'warning',
    summary: 'A visible link that nothing can touch.',
    reason: 'It passes through the floor and through what it should push.',
    remedy: 'Add a collider, or set collisionFromVisuals.',
    find: findMissingColliders,
  },
  'dense-collider': {
    severity: 'warning',
    summary: 'A collision mesh with too many triangles.',
    reason: 'It slows loading and contacts, and some engines cut it down in their own way.',
    remedy: 'Use primitives or a simpler mesh, or set bakeColliders.',
    find: findDenseColliders,
  },
  'open-collider': {
    severity: 'warning',
    summary: 'A collision mesh with holes.',
    reason: 'It has no clear inside, so its volume, distance field and decomposition are guesses.',
    remedy: 'Close the mesh, or let it collide as its convex hull.',
    find: findOpenColliders,
  },
  'inside-out-collider': {
    severity: 'warning',
    summary: 'A collision mesh whose faces point inwards.',
    reason: 'Contacts on its triangles pull objects in, and its volume comes out wrong.',
    remedy: 'Recalculate its normals to face outwards, and export it again.',
    find: findInsideOutColliders,
  },
  'overlapping-colliders': {
    severity: 'warning',
    summary: 'Colliders that overlap at rest.',
    reason: 'The first step throws them apart, or they rub for ever.',
    remedy: 'Move or shrink them, or filter the pair.',
    find: findOverlaps,
  },
  'inverted-element': {
    severity: 'error',
    summary: 'A soft body with a flat, inverted or overlapping element.',
    reason: 'Its rest shape has no inverse, or pushes the wrong way, so forces become NaN.',
    remedy: 'Mesh it again, as a deformable resolution does.',
    find: findInvertedElements,
  },
  'sliver-element': {
    severity: 'warning',
    summary: 'A soft body with a nearly flat element.',
    reason: 'One sliver shortens the stable step, slows implicit solvers, and inverts first.',
    remedy: 'Optimize the mesh, or mesh it again with a deformable resolution.',
    find: findSliverElements,
  },
  'unstable-soft-body': {
    severity: 'warning',
    summary: 'A soft body too stiff or too fine for the time step.',
    reason: 'An explicit solver makes its fastest vibration grow, until it explodes.',
    remedy: 'Use substeps or an implicit solver, or make it softer or coarser.',
    find: findUnstableSoftBodies,
  },
  'unfit-particle-grid': {
    severity: 'warning',
    summary: 'An MPM grid too fine or too coarse for its particles.',
    reason: 'With empty cells between particles the material falls apart, and within one cell it cannot change shape.',
    remedy: 'Set particleSolver.voxelSize to two or three times the spacing.',
    find: findUnfitGrids,
  },
  'overpacked-particles': {
    severity: 'warning',
    summary: 'Particles whose radii claim more room than there is.',
    reason: 'MPM takes volumes from radii, so the material is lighter and stronger than it says.',
    remedy: 'Make each width the distance between neighbours.',
    find: findOverpackedParticles,
  },
};
