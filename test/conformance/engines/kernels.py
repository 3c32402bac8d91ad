"""Sets how Warp compiles Newton's kernels. Optimising them takes far longer than the few steps that they run here."""

import warp

warp.config.optimization_level = 0
warp.config.cpu_compiler_flags = ""
warp.config.enable_backward = False


def optimise():
    """For the slow tests, which take thousands of steps."""
    warp.config.optimization_level = 3
