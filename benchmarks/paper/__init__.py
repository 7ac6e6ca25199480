"""The experiments of Hayden, Zheng and Fisher, reproduced: `python -m benchmarks.paper DATA_DIR`."""
