"""The released path of the predictor interface."""
