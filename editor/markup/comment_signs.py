"""How source code and settings, which have no Markup of their own, write a comment."""

import os

# What opens and closes one, and the suffixes or whole names of the files, in lower case.
_FILES = {
    (
        "#",
        "",
    ): ".py .pyi .sh .bash .zsh .fish .rb .pl .r .jl .toml .yaml .yml .conf .cfg .mk .cmake .nix .tf .ps1"
    " .properties .service .desktop .po .env .gitignore .gitattributes .gitconfig .bashrc .zshrc .profile"
    " .bash_profile makefile gnumakefile dockerfile cmakelists.txt requirements.txt robots.txt crontab"
    " sudoers hosts fstab config",
    (
        "//",
        "",
    ): ".c .h .cc .cpp .hpp .cs .go .rs .java .kt .scala .swift .js .mjs .jsx .ts .tsx .jsonc .scss .php"
    " .dart .zig .proto",
    ("--", ""): ".sql .lua .hs .elm",
    (";", ""): ".ini .el .lisp .scm .clj",
    ("%", ""): ".bib .sty .cls .erl .ly",
    ('"', ""): ".vim .vimrc",
    ("/*", "*/"): ".css",
    ("<!--", "-->"): ".html .htm .xhtml .xml .svg",
}
_SIGNS = {ending: signs for signs, endings in _FILES.items() for ending in endings.split()}


def signs_of_code(file_name: str, first_line: str) -> tuple[str, str] | None:
    """What opens and closes a comment, or None if that is not known."""
    stem, suffix = os.path.splitext(name := file_name.lower())
    is_script = first_line.startswith("#!") and any(
        each in first_line for each in ("sh", "python", "perl", "ruby")
    )
    is_hashed = is_script or stem == "crontab"  # `crontab -e` adds a random suffix
    return _SIGNS.get(name) or _SIGNS.get(suffix) or (("#", "") if is_hashed else None)
