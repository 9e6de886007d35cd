"""The release, where any module can have it without importing the whole package."""

__version__ = "0.4.0"
