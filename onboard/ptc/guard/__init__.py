"""The small part beside the predictor. It learns nothing, and can only add braking."""
