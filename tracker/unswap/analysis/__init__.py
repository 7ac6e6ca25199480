"""From draws to statistics with intervals, and to the tables that other tools analyse."""
