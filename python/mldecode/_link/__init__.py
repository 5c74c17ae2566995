"""Satellite links and their frames."""
