"""Calculations, kept off the event loop unless they are quick, so that no visitor holds up another."""
