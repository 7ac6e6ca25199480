"""The paper's four moves, compiled, with the trajectories integrated out.

A chain's state is `labels`, one for each detection in frame order: `CLUTTER`, or the row of its track's first
detection. So a partition has exactly one labelling. Each move's `propose(scene, labels, window, rng)` returns new
labels and log q(back) - log q(forth), or `labels` itself and minus infinity when it has nothing to offer. It changes
nothing; `accept` does.
"""
