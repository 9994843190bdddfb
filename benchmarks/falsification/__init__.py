"""Make false edits to each claim's statement mechanically, and count those its checks miss."""
