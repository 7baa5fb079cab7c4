"""Fenceline's plots."""
