"""From a site's evidence to a plant, with the set of materials that agree with it."""
