"""A geometrically exact rod in strain coordinates: the blade that twists and bends far."""
