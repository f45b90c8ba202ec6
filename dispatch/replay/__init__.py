"""Operates a design step by step, without knowing the future."""
