"""The default sampler: Metropolis-Hastings over links between detections, with trajectories integrated out."""
