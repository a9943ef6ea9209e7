"""Merges with their right results, for every way that plait merges: (file name, base, ours, theirs, …)."""

CAT = "The cat sat. It was warm. Nobody came.\n"
LOCK = "It is true that the lock was forced.\n"
LONG = (
    "The keeper climbed the long stair at dusk, as he had done on each night of the thirty years gone. "
    "He trimmed the wick with care and then lit the lamp for all the ships out.\n"
)
TABLE = "| day | rain |\n|---|---|\n| Mon | 3 |\n"


def diary(*days, entry="{} May: rain, and no post.\n\n"):
    return (
        "# Diary\n\n"
        + "".join(entry.format(day, ["Ann", "Bo", "Cy", "Di", "Ed"][day]) for day in days).rstrip()
        + "\n"
    )


def diaries(entry):
    return "a.md", *(diary(*days, entry=entry) for days in ((3, 2, 1), (1, 2, 3), (4, 3, 2, 1)))


# The last three are the results of "mine", "theirs" and "both".
SETTLED = {
    "one word": (
        "a.md",
        CAT,
        "The fox sat. It was cold. Nobody came.\n",
        "The dog sat. It was warm. Everybody came.\n",
        "The fox sat. It was cold. Everybody came.\n",
        "The dog sat. It was cold. Everybody came.\n",
        "The fox sat. The dog sat. It was cold. Everybody came.\n",
    ),
    "Chinese": (
        "a.md",
        "猫坐着。天很暖。有人来。\n",
        "狐坐着。天很冷。有人来。\n",
        "狗坐着。天很暖。有客来。\n",
        "狐坐着。天很冷。有客来。\n",
        "狗坐着。天很冷。有客来。\n",
        "狐坐着。狗坐着。天很冷。有客来。\n",
    ),
    "a list item": (
        "a.md",
        "- hot tea\n- jam\n- rye\n",
        "- mint tea\n- jam\n- rye\n",
        "- iced tea\n- jam\n- rye bread\n",
        "- mint tea\n- jam\n- rye bread\n",
        "- iced tea\n- jam\n- rye bread\n",
        "- mint tea\n- iced tea\n- jam\n- rye bread\n",
    ),
    "between the ends of a move": (
        "a.md",
        "Ann came. It was warm. We ate. Bo left.\n",
        "It was warm. We ate. Bo left. Ann came.\n",
        "Ann came. It was cold. We ate. Bo left. Rain fell.\n",
        "It was cold. We ate. Bo left. Ann came.\n",
        "Ann came. It was cold. We ate. Bo left. Rain fell.\n",
        "It was cold. We ate. Bo left. Ann came. Rain fell.\n",
    ),
    "a heading": ("a.md", "# Dawn\n", "# Noon\n", "# Dusk\n", "# Noon\n", "# Dusk\n", "# Noon\n# Dusk\n"),
    "beside a rewrap": (
        "a.md",
        CAT,
        CAT.replace("cat", "fox"),
        "The dog sat.\nIt was warm.\nNobody came.\n",
        "The fox sat.\nIt was warm.\nNobody came.\n",
        "The dog sat.\nIt was warm.\nNobody came.\n",
        "The fox sat. The dog sat.\nIt was warm.\nNobody came.\n",
    ),
}

CONFLICTS = {
    "one contains the other": ("a.md", *(f"The bridge is {end}.\n" for end in ("old", "safe", "not safe"))),
    "contains, in Chinese": ("a.md", "这座桥很旧。\n", "这座桥很安全。\n", "这座桥很难说安全。\n"),
    "one cut contains the other": ("a.md", "It is far too late.\n", "It is too late.\n", "It is late.\n"),
    "negated twice": ("a.md", LOCK, LOCK.replace("true", "not true"), LOCK.replace("forced", "not forced")),
    "negated in two ways": ("a.md", LOCK, LOCK.replace("true", "false"), LOCK.replace("was", "wasn't")),
    "negated, in Chinese": (
        "a.md",
        "他说门锁被撬过是真的。\n",
        "他说门锁没被撬过是真的。\n",
        "他说门锁被撬过不是真的。\n",
    ),
    "reversed entries": diaries("Day {}: {} came.\n\n"),
    "reversed sections": diaries("## Day {}\n\n{} came.\n\n"),
    "reversed items": diaries("- {} May: rain\n"),
    "an edit in reversed items": (
        *diaries("- {} May: rain\n")[:3],
        "# Diary\n\n- 3 May: sun\n- 2 May: rain\n- 1 May: rain\n",
    ),
    "two rows for one day": ("a.md", TABLE, TABLE + "| Tue | 0 |\n", TABLE + "| Tue | 9 |\n"),
    "two wordings of a new item": (
        "a.md",
        "- tea\n",
        "- tea\n- buy rye bread\n",
        "- tea\n- buy fresh bread\n",
    ),
    "two items of one number": ("a.md", "1. tea\n", "1. tea\n2. jam\n", "1. tea\n2. rye\n"),
    "indented twice": ("a.md", "```\nif a:\nb\n```\n", "```\nif a:\n  b\n```\n", "```\nif a:\n    b\n```\n"),
    "nested and deleted": ("a.md", "- a\n- b\n- c\n", "- a\n  - b\n- c\n", "- a\n- c\n"),
    "indented and deleted": ("a.md", "One.\n\nTwo.\n", "One.\n\n    Two.\n", "One.\n"),
    "added amid an indented block": (
        "a.rst",
        "Feed the hens.\n\nShut the coop.\n",
        ".. note::\n\n   Feed the hens.\n\n   Shut the coop.\n",
        "Feed the hens.\n\nCount them all.\n\nShut the coop.\n",
    ),
    "commented out and reworded": (
        "a.tex",
        "It rose.\nThen the old river fell again.\n",
        "It rose.\n% Then the old river fell again.\n",
        "It rose.\nThen the old river fell slowly again.\n",
    ),
    "a rewrap would begin a list": (
        "a.md",
        "The tide rose and then it fell.\n",
        "The tide rose - then it fell.\n",
        "The tide rose\nand then it fell.\n",
    ),
}

CLEAN = {
    "written anew": (
        "a.md",
        "Feed the hens. Shut the coop.\n",
        "1. Buy seed\n2. Mend fence\n",
        "Feed the hens.\nShut the coop.\n",
        "1. Buy seed\n2. Mend fence\n",
    ),
    "a line under a note": (
        "a.rst",
        "Feed the hens.\nShut the coop.\n",
        ".. note::\n\n   Feed the hens.\n   Shut the coop.\n",
        "Feed the hens.\nShut the coop.\nLock the gate.\n",
        ".. note::\n\n   Feed the hens.\n   Shut the coop.\n   Lock the gate.\n",
    ),
    "a line in a quotation": (
        "a.md",
        "雨停了。\n她笑了。\n",
        "> 雨停了。\n> 她笑了。\n",
        "雨停了。\n天亮了。\n她笑了。\n",
        "> 雨停了。\n> 天亮了。\n> 她笑了。\n",
    ),
    "one line's indent does not spread": (
        "a.md",
        "Ann came.\nBo left.\nCy sang.\n",
        "Ann came.\nBo left.\n  Cy sang.\n",
        "Ann came.\nDi left.\nCy sang.\n",
        "Ann came.\nDi left.\n  Cy sang.\n",
    ),
    "indented and reworded": ("a.md", "- a\n- b c\n", "- a\n  - b c\n", "- a z\n- b d\n", "- a z\n  - b d\n"),
    "a hard break and a rewrap": (
        "a.md",
        "One two\nthree four.\n",
        "One two  \nthree four.\n",
        "One two three\nfour.\n",
        "One two  \nthree\nfour.\n",
    ),
    "one side's breaks": ("a.md", LONG, LONG.replace("gone. ", "gone.  "), *[LONG.replace(". ", ".\n")] * 2),
    "a space and a break": (
        "a.md",
        LONG,
        LONG.replace("with ", "with  "),
        LONG.replace(". ", ".\n"),
        LONG.replace("with ", "with  ").replace(". ", ".\n"),
    ),
}

# Ours comes first in these.
BOTH_ADDED = {
    "rows": (
        "a.md",
        TABLE,
        TABLE + "| Tue | 0 |\n",
        TABLE + "| Wed | 3 |\n",
        TABLE + "| Tue | 0 |\n| Wed | 3 |\n",
    ),
    "rows in the midst": (
        "a.md",
        *(
            TABLE.replace("| Mon", f"{rows}| Mon")
            for rows in ("", "| 六 | 3 |\n", "| 日 | 3 |\n", "| 六 | 3 |\n| 日 | 3 |\n")
        ),
    ),
    "items": ("a.md", "- tea\n", "- tea\n- jam\n", "- tea\n- rye\n", "- tea\n- jam\n- rye\n"),
}
