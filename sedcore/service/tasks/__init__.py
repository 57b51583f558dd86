"""What workers can do. A task takes bytes and gives bytes, and never touches the database."""
