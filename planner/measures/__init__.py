"""Figures and rule checks, worked out from a schedule alone."""
