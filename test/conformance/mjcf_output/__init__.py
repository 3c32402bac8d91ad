"""Checks of the MJCF that simkiln writes, in MuJoCo."""
