"""The library's own error."""


class PersistenceError(Exception):
    """A finger, update or version was used where it does not belong. The call changed nothing."""
