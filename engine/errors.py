"""The errors that reach users as one line, without a traceback."""


class AcrosserError(Exception):
    """Bad input or set-up. The message names the file or key, and the cause."""


class PuzzleError(AcrosserError):
    """A puzzle cannot be read, solved or written."""


class PackError(AcrosserError):
    """A pack is missing, damaged or too new."""


class ConfigError(AcrosserError):
    """An override is unknown or has a bad value."""
