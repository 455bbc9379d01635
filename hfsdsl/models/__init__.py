"""Model I, Model II, and bounds on their optimum."""
