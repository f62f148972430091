"""Pictures of pieces, tilings, impossibilities and bounds."""
