from vehicles.i18n import Message


class ConflictError(Exception):
    """A sound request that the present state of things rules out. REST answers 409."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class StaleError(ConflictError):
    """Someone else changed the thing since it was read. REST answers 412."""
