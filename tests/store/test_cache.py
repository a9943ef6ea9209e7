from editor.store.cache import Cache


def test_what_is_not_used_is_dropped_and_what_is_used_stays():
    cache = Cache(10)
    for key in range(100):
        cache.put(key, str(key))
        assert cache.get(0) == "0"
    assert (cache.get(1), cache.get(99)) == (None, "99")


def test_huge_entries_used_by_turns_all_stay():
    cache = Cache(100)
    for key in "abc":
        cache.put(key, key, 10**6)
    for turn in range(300):
        cache.put(turn, "small")
        assert [cache.get(key) for key in "abc"] == ["a", "b", "c"]
