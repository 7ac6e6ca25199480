"""Moves. Each plans a proposal at a site, and the same move at the same site undoes it.

Sites are chosen without looking at the state, so every proposal is symmetric and the Hastings ratio is the ratio of
the posterior weights alone (Metropolis et al., 1953). They are local forms of the four moves in Hayden, Zheng and
Fisher, "Efficient Data Association and Uncertainty Quantification for Multi-Object Tracking", here called the paper.
"""
