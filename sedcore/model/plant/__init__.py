"""What surrounds one tank: the units beside it, the basin and the prices."""
