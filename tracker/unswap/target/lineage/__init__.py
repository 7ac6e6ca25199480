"""The target where objects divide: a weight for each detection, given where it came from and what became of it."""
