"""Readers for what templates and shells write in place of JSON, ISO times and UTF-8.

They are not meant to grow. Input that they cannot read gets a clear error, and no further guess.
"""
