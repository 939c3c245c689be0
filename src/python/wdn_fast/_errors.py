class InputError(ValueError):
    """A file or a key is faulty. Each line of the message names a file, a line and a cause."""


class EngineError(RuntimeError):
    """The engine cannot run in this process."""


class ModelWarning(UserWarning):
    """Something in the files is doubtful or not modelled, or bears on whether a design can be built."""
