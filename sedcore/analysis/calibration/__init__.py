"""Making the model a site's own, from cylinder tests and from a historian's export."""
