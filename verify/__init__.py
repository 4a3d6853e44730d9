"""Rules, recomputation and findings. Knows no PDF and does no I/O."""
