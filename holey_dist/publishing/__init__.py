"""Published folders, second opinions on their bounds, and the export of their claims as formulas."""
