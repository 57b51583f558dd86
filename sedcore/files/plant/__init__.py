"""A site's measurements, from their tables: cylinder tests and a historian's export."""
