"""The hull as members: strip theory, buoyancy, and the masses that members carry."""
