"""The method as its paper gives it: trajectories, their information about an answer, and the four moves.

Everything exported here is plain NumPy. The moves are compiled, and live in `unswap.paper.schedule`.
"""

from unswap.paper.information import trajectory_information
from unswap.paper.linear_fit import fit_linear_model
from unswap.paper.trajectories import Trajectories, bands, draw_trajectories, smooth

__all__ = ["Trajectories", "bands", "draw_trajectories", "fit_linear_model", "smooth", "trajectory_information"]
