import type { Spec } from '../spec.js';
import { number, overlaid } from '../values.js';
import { parameters, type ForceLaw, type Ranges } from './force-law.js';
import { refuse } from './references.js';
import { requireNonNegative } from './settings.js';

/** The back-EMF constant at which the motor runs at its no-load speed, against the actuator's viscous damping. */
function constantFromSpeed([voltage, stallTorque, speed]: number[], resistance: number, damping: number): number {
  const ideal = voltage / speed;
  if (damping <= 0) return ideal;
  if (resistance > 0) {
    const discriminant = ideal ** 2 - 4 * resistance * damping;
    return discriminant > 0 ? (ideal + Math.sqrt(discriminant)) / 2 : ideal;
  }
  const corrected = stallTorque > 0 ? ideal - (voltage * damping) / stallTorque : 0;
  return corrected > 0 ? corrected : ideal;
}

function windings(layer: Spec, gains: number[], damping: number): [resistance: number, constant: number] {
  const [perAmpere, typed] = overlaid(layer, 'motorconst', [gains[1], 0]);
  const nominal = overlaid(layer, 'nominal', [0, 0, 0]);
  const [voltage, stallTorque, speed] = nominal;
  let resistance = number(layer, 'resistance') ?? gains[0];
  const perSpeed = typed <= 0 && voltage > 0 && speed > 0 ? constantFromSpeed(nominal, resistance, damping) : typed;
  const constant = perAmpere > 0 && perSpeed > 0 ? Math.sqrt(perAmpere * perSpeed) : Math.max(perAmpere, perSpeed);
  if (resistance === 0 && stallTorque > 0) resistance = (constant * voltage) / stallTorque;
  if (constant <= 0 || resistance <= 0) {
    refuse(layer, 'has no positive motor constant and resistance', 'Give motorconst and resistance, or nominal.');
  }
  return [resistance, constant];
}

/** Thermal resistance, capacitance, ambient temperature, temperature coefficient and reference temperature. */
function heating(layer: Spec, { dynprm, gainprm }: Pick<ForceLaw, 'dynprm' | 'gainprm'>): number[] {
  const inherited = [dynprm[2], dynprm[3], 0, gainprm[2], gainprm[3], dynprm[4]];
  const [resistance, capacitance, time, coefficient, reference, ambient] = overlaid(layer, 'thermal', inherited);
  if (Math.max(resistance, capacitance, time) <= 0) return [0, 0, 0, 0, 0];
  const pair = [resistance || time / capacitance, capacitance || time / resistance];
  if (!pair.every((value) => value > 0 && Number.isFinite(value))) {
    refuse(layer, 'has an incomplete thermal model', 'Give two of its resistance, capacitance and time constant.');
  }
  return [...pair, ambient, coefficient, reference];
}

/** The law of a `<dcmotor>`, whose saturation also sets the force range. */
export function dcMotor(layer: Spec, inherited: ForceLaw | undefined, ranges: Ranges, whole: Spec): Partial<ForceLaw> {
  const { dynprm, gainprm, biasprm } = inherited ?? {
    dynprm: parameters(),
    gainprm: parameters(),
    biasprm: parameters(),
  };
  const [resistance, constant] = windings(layer, gainprm, overlaid(whole, 'damping', [0, 0, 0])[0]);
  const controller = [...gainprm.slice(4, 7), dynprm[7], dynprm[8], gainprm[7]];
  const [kp, ki, kd, slewmax, imax, maxVoltage] = overlaid(layer, 'controller', controller);
  const [maxTorque, maxCurrent, maxCurrentRate] = overlaid(layer, 'saturation', [0, 0, dynprm[1]]);
  const [inductance, typedLag] = overlaid(layer, 'inductance', [0, dynprm[0]]);
  requireNonNegative(layer, { inductance: Math.min(inductance, typedLag) });
  const lag = inductance > 0 ? inductance / resistance : typedLag;
  const thermal = heating(layer, { dynprm, gainprm });
  const typedFriction = overlaid(layer, 'lugre', [dynprm[5], dynprm[6], ...biasprm.slice(3, 6)]);
  const friction = typedFriction[0] > 0 ? typedFriction : [0, 0, 0, 0, 0];

  const torque = maxTorque || constant * maxCurrent;
  if (torque > 0) Object.assign(ranges, { forcerange: [-torque, torque], forcelimited: 'true' });
  ranges.actlimited = 'false';
  return {
    dyntype: 'dcmotor',
    biastype: 'dcmotor',
    dynprm: parameters(lag, maxCurrentRate, ...thermal.slice(0, 3), ...friction.slice(0, 2), slewmax, imax),
    gainprm: parameters(resistance, constant, ...thermal.slice(3), kp, ki, kd, maxVoltage),
    biasprm: parameters(...overlaid(layer, 'cogging', biasprm.slice(0, 3)), ...friction.slice(2)),
    actdim: [lag, slewmax, ki, thermal[0], friction[0]].filter((value) => value > 0).length,
    actearly: true,
  };
}
