"""The release number, which every fact and every worker carries."""

__version__ = "0.2.0"
