"""Samples to soft bits. `chain.py` shows a sample's way through the other modules."""
