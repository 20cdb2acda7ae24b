"""Studies that work on any model: sweeps, optimisation, sensitivity, equations and export."""
