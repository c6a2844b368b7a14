class InputError(ValueError):
    """A fault that the user can mend. The message is shown as it is, so it names the file, place and cause."""
