"""The repair systems: one file each, with parameters, transitions and measures."""
