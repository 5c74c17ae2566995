"""Reed-Solomon codes of bytes, on their own."""
