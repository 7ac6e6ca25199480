"""What every layer of the tracker builds on: detections in order of time, links between them, and compiling."""
