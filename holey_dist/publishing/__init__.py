"""Published folders and second opinions."""
