"""The configuration file: parsing it, validating it, and writing a new file."""
