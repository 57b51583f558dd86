"""What-ifs: upsets, sweeps and searches."""
