"""Taking a model to its end, with checkpoints from which a killed run goes on."""
