"""Charts of one run or several."""
