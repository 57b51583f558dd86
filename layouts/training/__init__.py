"""The trainee's and the instructor's pages."""
