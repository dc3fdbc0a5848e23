"""Every threshold and weight, as typed Hydra groups."""
