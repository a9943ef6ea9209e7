from editor import types


def test_every_type_can_be_imported():
    assert [name for name in types.__all__ if not hasattr(types, name)] == []
