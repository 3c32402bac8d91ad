// What is on show, and what has been done to it. Panels change it, and listen to it.
import * as THREE from 'three';
import { add, scale, type Vec3 } from '../../geometry/vector.js';
import { diagonalOf } from '../../geometry/bounds.js';
import { bodyPosesAt, followMimics, postureOf, type Posture } from '../../model/posing.js';
import type { Pose } from '../../geometry/pose.js';
import type { Part } from '../../support/diagnostics.js';
import { isGround, type Exhibit, type Figure } from '../exhibit.js';
import { knobsOf, postureWith, type Knob } from './knobs.js';
import { Sketch } from './markers.js';
import { Physics } from './physics.js';
import type { Layer, Puppet } from './puppet.js';
import type { Viewport } from './viewport.js';

/** What the user has chosen, which outlives a reload. */
export interface Choices {
  layers: Set<Layer>;
  /** Of the sliders that have been moved. */
  targets: Map<string, number>;
  /** The empty name is the modelled pose. Undefined leaves it to the asset. */
  keyframe?: string;
  /** The second is the other part of a finding. */
  selected: Part[];
  showsContacts: boolean;
  isPowered: boolean;
  showsOther: boolean;
}

type Change = 'pose' | 'selection' | 'playback';

export class Session {
  readonly figure: Figure;
  readonly knobs: Knob[];
  /** Where the joints are, and where the sliders want them. */
  positions = new Map<string, number>();
  goals = new Map<string, number>();
  poses = new Map<string, Pose>();
  state: 'posing' | 'loading' | 'playing' | 'paused' = 'posing';
  /** While it is simulated. */
  physics?: Physics;
  contactCount = 0;
  private engine?: Promise<Physics>;
  private readonly listeners: [Change, () => void][] = [];
  private readonly sketches = { contacts: new Sketch(0xff5040), tether: new Sketch(0xffffff) };

  constructor(
    readonly exhibit: Exhibit,
    readonly puppets: readonly Puppet[],
    readonly viewport: Viewport,
    readonly choices: Choices,
    private readonly onError: (error: unknown) => void,
  ) {
    [this.figure] = exhibit.figures;
    this.knobs = knobsOf(this.figure);
    viewport.scene.add(...puppets.map(({ root }) => root));
    puppets[0].root.add(...Object.values(this.sketches));
    this.reset();
    this.showLayers();
    this.select(choices.selected);
  }

  on(change: Change, listener: () => void): void {
    this.listeners.push([change, listener]);
    listener();
  }

  private emit(change: Change): void {
    this.viewport.invalidate();
    for (const [wanted, listener] of this.listeners) if (wanted === change) listener();
  }

  get keyframe(): string | undefined {
    const { keyframe = this.figure.keyframe } = this.choices;
    return this.figure.keyframes.find(({ name }) => name !== '' && name === keyframe)?.name;
  }

  private basePosture(): Posture {
    const { figure } = this;
    if (this.choices.keyframe === undefined) return figure.posture;
    const key = figure.keyframes.find(({ name }) => name === this.keyframe);
    const posture = postureOf(figure, key);
    if (!key) followMimics(figure, posture);
    return posture;
  }

  private refresh(): void {
    const { figure, physics, knobs, sketches } = this;
    const posture = postureWith(figure, this.basePosture(), this.choices.targets);
    this.goals = new Map(knobs.map((knob) => [knob.name, knob.get(posture)]));
    this.positions = physics?.positions() ?? this.goals;
    if (physics) for (const knob of knobs) knob.set(posture, this.positions.get(knob.name) ?? 0);
    this.poses = bodyPosesAt(figure, physics ? { ...posture, poses: physics.poses() } : posture);
    this.puppets[0].pose(this.poses, physics?.nodes());
    for (const other of this.puppets.slice(1)) this.poseAlike(other);

    const contacts = physics && this.choices.showsContacts ? physics.contacts() : [];
    const length = diagonalOf(figure.bounds) / 20;
    sketches.contacts.show(
      contacts.map(({ position, normal }): [Vec3, Vec3] => [position, add(position, scale(normal, length))]),
    );
    sketches.tether.show(physics?.tether ? [physics.tether] : []);
    this.contactCount = contacts.length;
    this.emit('pose');
  }

  /** Joints of one name go together, and so do free bodies. */
  private poseAlike(other: Puppet): void {
    const { figure } = other;
    const posture = postureWith(figure, postureOf(figure), this.positions);
    const held = new Set(
      figure.joints.filter(({ type, closesLoop }) => type !== 'free' && !closesLoop).map(({ child }) => child),
    );
    const isMoved = this.physics !== undefined || this.keyframe !== undefined;
    const poses = new Map(isMoved ? [...this.poses].filter(([name]) => !held.has(name)) : []);
    other.pose(bodyPosesAt(figure, { ...posture, poses }));
  }

  setTarget(name: string, value: number): void {
    this.choices.targets.set(name, value);
    this.physics?.aim(name, value);
    this.refresh();
  }

  setKeyframe(name: string | undefined): void {
    this.choices.keyframe = name;
    this.choices.targets.clear();
    this.reset();
  }

  setPower(isOn: boolean): void {
    this.choices.isPowered = isOn;
    this.physics?.power(isOn, this.goals);
  }

  showLayers(): void {
    for (const puppet of this.puppets) puppet.show(this.choices.layers);
    for (const { root } of this.puppets.slice(1)) root.visible = this.choices.showsOther;
    this.refresh();
  }

  /** A joint is shown by the link that it moves. */
  private drawn(part: Part): Part {
    const child = part.kind === 'joint' && this.figure.joints.find(({ name }) => name === part.name)?.child;
    return child ? { kind: 'link', name: child } : part;
  }

  select(parts: Part[]): void {
    this.choices.selected = parts;
    this.puppets[0].highlight(parts.map((part) => this.drawn(part)));
    this.emit('selection');
  }

  /** On the selected part, or else on all. */
  focus(): void {
    const part = this.choices.selected.at(0);
    const boxes = [part && this.puppets[0].boxOf(this.drawn(part)), this.puppets[0].boxOf()];
    this.viewport.frame(boxes.find((box) => box && !box.isEmpty()) ?? this.box);
  }

  get box(): THREE.Box3 {
    const { min, max } = this.figure.bounds;
    return new THREE.Box3(new THREE.Vector3(...min), new THREE.Vector3(...max));
  }

  private enter(state: Session['state']): void {
    this.state = state;
    this.emit('playback');
  }

  /** Starts from the pose on show, unless it is under way. */
  private async simulate(state: 'playing' | 'paused'): Promise<void> {
    const { physics: plan } = this.exhibit;
    if (!plan || this.state === 'loading') return;
    try {
      if (!this.physics) {
        this.enter('loading');
        const physics = await (this.engine ??= Physics.open(plan, this.figure));
        physics.start(this.keyframe, this.goals);
        physics.power(this.choices.isPowered, this.goals);
        if (physics.floor !== undefined) this.viewport.setFloor(physics.floor);
        this.physics = physics;
      }
      this.enter(state);
      if (state === 'paused') this.advance();
    } catch (error) {
      this.reset();
      this.onError(error);
    }
  }

  toggle(): void {
    if (this.state === 'playing') this.enter('paused');
    else void this.simulate('playing');
  }

  step(): void {
    void this.simulate('paused');
  }

  advance(seconds?: number): void {
    try {
      if (this.physics?.advance(seconds) === false)
        throw new Error('The simulation blew up. `simkiln simulate` looks for the cause.');
      this.refresh();
    } catch (error) {
      this.reset();
      this.onError(error);
    }
  }

  /** Back to the sliders' pose, without physics. */
  reset(): void {
    this.physics?.dragTo();
    this.physics = undefined;
    this.refresh();
    this.viewport.surround(this.box, this.figure.visuals.some(isGround));
    this.enter('posing');
  }

  dispose(): void {
    this.physics = undefined;
    this.listeners.length = 0;
    for (const puppet of this.puppets) puppet.dispose();
    this.engine?.then((physics) => physics.dispose()).catch(() => undefined);
  }
}
