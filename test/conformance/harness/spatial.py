"""Rigid-body algebra. Poses are 4x4 and act on columns; twists are (linear, angular)."""

import math
from dataclasses import dataclass

import numpy as np


def pose(translation=(0, 0, 0), rotation=None):
    matrix = np.eye(4)
    matrix[:3, 3] = translation
    if rotation is not None:
        matrix[:3, :3] = rotation.as_matrix()
    return matrix


def pose_from_xyzw(translation, quaternion):
    """Written out, since SciPy spends many times as long on checking the arguments of a single rotation."""
    x, y, z, w = map(float, quaternion)
    a, b, c = translation
    twice = 2 / (x * x + y * y + z * z + w * w)
    return np.array(
        [
            [1 - twice * (y * y + z * z), twice * (x * y - z * w), twice * (x * z + y * w), a],
            [twice * (x * y + z * w), 1 - twice * (x * x + z * z), twice * (y * z - x * w), b],
            [twice * (x * z - y * w), twice * (y * z + x * w), 1 - twice * (x * x + y * y), c],
            [0, 0, 0, 1],
        ]
    )


def pose_from_rotvec(translation, vector):
    angle = math.hypot(*vector)
    share = math.sin(angle / 2) / angle if angle else 0
    return pose_from_xyzw(translation, [*(share * part for part in vector), math.cos(angle / 2)])


def skew(vector):
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def _quarters(*blocks):
    matrix = np.empty((6, 6))
    matrix[:3, :3], matrix[:3, 3:], matrix[3:, :3], matrix[3:, 3:] = blocks
    return matrix


def adjoint(frame):
    """Takes twists from a frame to its parent."""
    rotation = frame[:3, :3]
    return _quarters(rotation, skew(frame[:3, 3]) @ rotation, 0, rotation)


@dataclass(frozen=True)
class Inertia:
    mass: float
    centre: np.ndarray
    tensor: np.ndarray
    """About the centre."""

    def moved(self, frame):
        rotation = frame[:3, :3]
        return Inertia(self.mass, rotation @ self.centre + frame[:3, 3], rotation @ self.tensor @ rotation.T)

    def spatial(self):
        lever = skew(self.centre)
        moment = self.mass * lever
        return _quarters(self.mass * np.eye(3), -moment, moment, self.tensor - moment @ lever)


def total_inertia(parts):
    parts = list(parts)
    mass = sum(part.mass for part in parts)
    if mass == 0:
        return Inertia(0.0, np.zeros(3), np.zeros((3, 3)))
    centre = sum(part.mass * part.centre for part in parts) / mass
    levers = [skew(part.centre - centre) for part in parts]
    tensor = sum(part.tensor - part.mass * lever @ lever for part, lever in zip(parts, levers, strict=True))
    return Inertia(mass, centre, tensor)
