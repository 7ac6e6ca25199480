"""Sampling lineages. Its kernels are compiled only for videos with divisions on."""
