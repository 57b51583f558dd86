"""What each column stands for."""
