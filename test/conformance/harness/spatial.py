"""Rigid-body algebra. Poses are 4x4 and act on columns; twists are (linear, angular)."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation


def pose(translation=(0, 0, 0), rotation=None):
    matrix = np.eye(4)
    matrix[:3, 3] = translation
    if rotation is not None:
        matrix[:3, :3] = rotation.as_matrix()
    return matrix


def pose_from_xyzw(translation, quaternion):
    return pose(translation, Rotation.from_quat(quaternion))


def skew(vector):
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def adjoint(frame):
    """Takes twists from a frame to its parent."""
    rotation = frame[:3, :3]
    return np.block([[rotation, skew(frame[:3, 3]) @ rotation], [np.zeros((3, 3)), rotation]])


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
        return np.block([[self.mass * np.eye(3), -moment], [moment, self.tensor - moment @ lever]])


def total_inertia(parts):
    parts = list(parts)
    mass = sum(part.mass for part in parts)
    if mass == 0:
        return Inertia(0.0, np.zeros(3), np.zeros((3, 3)))
    centre = sum(part.mass * part.centre for part in parts) / mass
    levers = [skew(part.centre - centre) for part in parts]
    tensor = sum(part.tensor - part.mass * lever @ lever for part, lever in zip(parts, levers, strict=True))
    return Inertia(mass, centre, tensor)
