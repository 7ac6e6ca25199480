"""How objects move: the filter of the fitted model, its fitting, and the linear Gaussian filter of the paper."""
