"""Measurements made on the train directly, without the wires."""
