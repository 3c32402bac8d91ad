import { RigidObjectData } from './body-data.js';
import type { DriveSetting } from './drives.js';
import { gravityCompensation, jacobians, massMatrix } from './dynamics.js';
import type { ModelField } from './engine.js';
import { limitsOf, positionOf } from './joint-state.js';
import { Readings } from './readings.js';
import type { Robot } from './stage.js';
import type { Tendons, TendonSetting } from './tendons.js';
import type { StateField, Worlds } from './worlds.js';

/** One number for each joint, tendon or actuator of each instance, unless it says otherwise. */
export class ArticulationData extends RigidObjectData {
  readonly #readings: Readings;
  readonly #robot: Robot;
  readonly #tendons: Tendons;
  readonly defaultJointPos: Float64Array;
  readonly defaultJointVel: Float64Array;

  /** @internal */
  constructor(worlds: Worlds, robot: Robot, tendons: Tendons) {
    super(worlds, robot);
    [this.#readings, this.#robot, this.#tendons] = [new Readings(worlds), robot, tendons];
    [this.defaultJointPos, this.defaultJointVel] = [this.jointPos.slice(), this.jointVel.slice()];
  }

  #ofState(field: StateField): Float64Array {
    const { freedoms } = this.#robot;
    return this.#readings.filled(field, freedoms.length, (instance, values, at) => {
      const state = this.#readings.worlds.state(instance, field);
      for (const freedom of freedoms) values[at++] = field === 'qpos' ? positionOf(state, freedom) : state[freedom.dof];
    });
  }

  #ofModel(field: ModelField): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.scalars(field, this.#robot.freedoms, (at, { dof }) => worlds.parameter(at, field)[dof]);
  }

  #ofDrive(key: DriveSetting): Float64Array {
    const { freedoms, drives } = this.#robot;
    return this.#readings.scalars(key, freedoms, (instance, _, index) => drives.get(instance, index, key));
  }

  #ofTendons(key: TendonSetting | 'length'): Float64Array {
    return this.#readings.vectors(`tendon ${key}`, this.#robot.tendons, (at, { id }) => this.#tendons.get(at, id, key));
  }

  #placed(key: string, read: typeof massMatrix): Float64Array {
    return this.#readings.rows(key, (instance) => read(this.#readings.worlds.place(instance), this.#robot));
  }

  get jointPos(): Float64Array {
    return this.#ofState('qpos');
  }
  get jointVel(): Float64Array {
    return this.#ofState('qvel');
  }
  /** In the last step. */
  get jointAcc(): Float64Array {
    return this.#ofState('qacc');
  }
  /** Of drives and actuators together, in the last step, within the effort limits. */
  get appliedTorque(): Float64Array {
    return this.#ofState('qfrc_actuator');
  }
  /** What each drive would ask for now, if it had no effort limit. */
  get computedTorque(): Float64Array {
    const [{ freedoms, drives }, positions, velocities] = [this.#robot, this.jointPos, this.jointVel];
    return this.#readings.scalars('computed', freedoms, (instance, _, index) => {
      const at = instance * freedoms.length + index;
      return drives.demand(instance, index, positions[at], velocities[at]);
    });
  }
  get jointPosTarget(): Float64Array {
    return this.#ofDrive('position');
  }
  get jointVelTarget(): Float64Array {
    return this.#ofDrive('velocity');
  }
  get jointEffortTarget(): Float64Array {
    return this.#ofDrive('effort');
  }
  get jointStiffness(): Float64Array {
    return this.#ofDrive('stiffness');
  }
  get jointDamping(): Float64Array {
    return this.#ofDrive('damping');
  }
  get jointEffortLimits(): Float64Array {
    return this.#ofDrive('effortLimit');
  }
  get jointVelLimits(): Float64Array {
    return this.#ofDrive('velocityLimit');
  }
  /** A lower and an upper one each. */
  get jointPosLimits(): Float64Array {
    return this.#readings.vectors('limits', this.#robot.freedoms, (at, each) =>
      limitsOf(this.#readings.worlds, at, each),
    );
  }
  get jointArmature(): Float64Array {
    return this.#ofModel('dof_armature');
  }
  /** Dry: an effort. */
  get jointFriction(): Float64Array {
    return this.#ofModel('dof_frictionloss');
  }
  /** Passive damping, which is no part of the drive. */
  get jointViscousFriction(): Float64Array {
    return this.#ofModel('dof_damping');
  }
  /** In the order of `actuatorNames`. */
  get actuatorControl(): Float64Array {
    const { worlds } = this.#readings;
    return this.#readings.scalars('ctrl', this.#robot.controls, (at, { input }) => worlds.state(at, 'ctrl')[input]);
  }
  get tendonLength(): Float64Array {
    return this.#ofTendons('length');
  }
  get tendonStiffness(): Float64Array {
    return this.#ofTendons('stiffness');
  }
  get tendonDamping(): Float64Array {
    return this.#ofTendons('damping');
  }
  get tendonLimitStiffness(): Float64Array {
    return this.#ofTendons('limitStiffness');
  }
  get tendonRestLength(): Float64Array {
    return this.#ofTendons('restLength');
  }
  get tendonOffset(): Float64Array {
    return this.#ofTendons('offset');
  }
  /** A lower and an upper one each. */
  get tendonPosLimits(): Float64Array {
    return this.#ofTendons('limits');
  }
  /** For each body, three linear and three angular rows of `numBaseDofs + jointNames.length` columns. */
  get bodyLinkJacobianW(): Float64Array {
    return this.#placed('linkJacobian', (engine, rig) => jacobians(engine, rig, 'link'));
  }
  get bodyComJacobianW(): Float64Array {
    return this.#placed('comJacobian', (engine, rig) => jacobians(engine, rig, 'com'));
  }
  get massMatrix(): Float64Array {
    return this.#placed('massMatrix', massMatrix);
  }
  get gravityCompensationForces(): Float64Array {
    return this.#placed('gravity', gravityCompensation);
  }
}
