"""What can be asked about a piece, and the parts into which a question splits."""
