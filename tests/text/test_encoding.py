import gzip
import random
import subprocess
import sys
from pathlib import Path

import pytest

from editor.errors import BadRequest, CannotEncode, CannotOpen
from editor.text.encodings import COMMON_ENCODINGS, UTF8, Encoding, decode, detect, encode, named

SAMPLES = sorted((Path(__file__).parents[2] / "sample_docs").glob("*.*"))
RUSSIAN = (
    "Паром отошёл от причала ровно в шесть. Инна долго смотрела на город, пока он не скрылся в тумане.\n"
)
JAPANESE = "船は六時ちょうどに港を出た。彼女は町が霧の中に消えるまで、ずっと後ろを見ていた。\n"
CHINESE = "渡船在六点钟离开了码头。她一直看着那个城市，直到它在大雾中消失。没有人来接她。\n"
CZECH = "Přívoz odrazil přesně v šest. Dívala se na město, dokud nezmizelo v mlze, a čekala na břeh.\n"
POLISH = "Prom odpłynął dokładnie o szóstej. Patrzyła na miasto, aż zniknęło we mgle, śpiąc prawie.\n"


def saved(text, encoding):
    return b"".join(encode([text], encoding))


def read(data):
    return decode(data, detect(data))


@pytest.mark.parametrize(
    ("data", "text", "label"),
    [
        (b"", "", "UTF-8"),
        (b"caf\xe9\n", "café\n", "Windows-1252"),
        (b"caf\xe9 \x81\n", "café \udc81\n", "Windows-1252"),
        (b"caf\xc3\xa9 \xff\n", "café \udcff\n", "UTF-8"),
        (b"\xe6\x97\xa5\xff\xe6\x9c\xac", "日\udcff本", "UTF-8"),
        (b"\xef\xbb\xbfhi\n", "hi\n", "UTF-8 BOM"),
        (b"\xef\xbb\xbf\xef\xbb\xbfhi", "\ufeffhi", "UTF-8 BOM"),
        (b"\xff\xfe", "", "UTF-16 LE"),
        (b"\xff\xfea\0\0\xd8b\0", "a\ud800b", "UTF-16 LE"),
        (b"\xfe\xff\0a\n", "a\udbff\udf0a", "UTF-16 BE"),
        (b"h\0i\0\n\0", "hi\n", "UTF-16 LE no BOM"),
        (b"\0\0\0h\0\0\0i", "hi", "UTF-32 BE no BOM"),
        (b"\xff\xfe\0\0h\0\0\0", "h", "UTF-32 LE"),
        (b"\x1b]0;x\x07\n\x0c\n\x1b[1m", "\x1b]0;x\x07\n\x0c\n\x1b[1m", "UTF-8"),
        (b"one stray \0 in a line\n", "one stray \0 in a line\n", "UTF-8"),
    ],
)
def test_typing_x_at_the_start_changes_nothing_else(data, text, label):
    encoding = detect(data)
    assert (decode(data, encoding), encoding.label) == (text, label)
    mark = encoding.bom_bytes
    assert saved("X" + text, encoding) == mark + "X".encode(encoding.codec) + data[len(mark) :]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "cp1252", "mac-roman"]
)
def test_the_samples_read_the_same_however_they_were_saved(sample, newline, codec):
    text = sample.read_text("utf-8").replace("\n", newline)
    assert read(text.encode(codec)) == text


@pytest.mark.parametrize(
    "codec", ["cp1252", "mac-roman", "cp1250", "cp1251", "gbk", "cp932", "cp950", "utf-16-le"]
)
def test_the_novel_reads_the_same_in_other_locales(shared_data, codec):
    data = (shared_data / "moby-dick.txt").read_text("utf-8-sig").encode(codec, "replace")
    differing = sum(a != b for a, b in zip(read(data), data.decode(codec), strict=True))
    # Code pages that share their quotes differ only in the novel's handful of accented letters.
    assert differing <= (30 if codec in ("cp1250", "cp1251") else 0)


@pytest.mark.parametrize(
    "text",
    [
        *["é", "£5", "Ça va?", "naïve", "Größe", "¿Qué?", "São Paulo", "5 °C", "½ cup", "“Hi”", "it’s", "ÿ"],
        *["Søren and Molière", "café naïve señor über São crème", "ÉCOLE", "œuvre", "e—a", "Þórður", "©®™"],
        *["déjà vu", "„Grüß Gott“", "hääyö", "Škoda’s naïve café", "créée", "nº 5", "ação", "x–y, a–z, p–q"],
    ],
)
def test_short_western_text_is_not_taken_for_anything_exotic(text):
    assert detect(f"{text}\n".encode("cp1252")).codec == "cp1252"


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        *[(RUSSIAN, codec) for codec in ("cp1251", "koi8-r", "cp866", "iso8859-5", "utf-16-le")],
        *[(JAPANESE, codec) for codec in ("shift_jis", "euc_jp", "utf-16-be")],
        *[(text, codec) for text in (CZECH, POLISH) for codec in ("cp1250", "iso8859-2")],
        (CHINESE, "gbk"),
        ("渡船在六點鐘離開了碼頭。她一直看著那個城市，直到它在大霧中消失。沒有人來接她。\n", "big5"),
        ("배는 여섯 시에 항구를 떠났다. 그녀는 도시가 안개 속으로 사라질 때까지 바라보았다.\n", "euc_kr"),
        ("Το πλοίο έφυγε στις έξι. Κοίταζε την πόλη ώσπου χάθηκε στην ομίχλη.\n", "cp1253"),
        ("Vapur altıda kalktı. Şehir sisin içinde kaybolana değin baktı, sonra dışarı çıktı.\n", "cp1254"),
        ("Le bac est parti à six heures. Elle a regardé la ville, déjà très pâle.\n", "mac-roman"),
    ],
)
def test_code_pages_are_recognised(text, codec):
    assert read(text.encode(codec)) == text


def test_a_character_with_two_codes_keeps_its_own_and_spares_the_rest():
    data = (JAPANESE * 3).encode("cp932") + b"\x87\x90 \x81\xe0\n"
    encoding = detect(data)
    assert decode(data, encoding) == JAPANESE * 3 + "\udc87\udc90 ≒\n"
    assert saved(decode(data, encoding), encoding) == data


def test_damaged_text_round_trips_in_any_pieces():
    rng = random.Random(1)
    texts = [RUSSIAN, JAPANESE, CHINESE, CZECH, "plain\r\n😀"]
    codecs = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp932", "gbk", "cp1250", "koi8-r"]
    opened_count = 0
    for _ in range(500):
        data = bytearray(rng.choice(texts).encode(rng.choice(codecs), "replace"))
        for _ in range(rng.randrange(4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(2)] = rng.randbytes(rng.randrange(3))
        try:
            encoding = detect(bytes(data))
        except CannotOpen:
            continue
        opened_count += 1
        assert b"".join(encode(iter(decode(bytes(data), encoding)), encoding)) == data
    assert opened_count > 400


@pytest.mark.parametrize(
    "data",
    [
        b"\x89PNG\r\n\x1a\n",
        b"PK\x03\x04text",
        b"\x7fELF\x02\x01",
        gzip.compress(b"words"),
        bytes(100),
        bytes(range(256)),
        b"\0\1\2\3",
        b"abc\0\0\0def\0",
        *[random.Random(seed).randbytes(size) for seed in range(4) for size in (256, 9000)],
    ],
    ids=lambda data: f"{data[:4].hex()}-{len(data)}",
)
def test_binary_files_are_refused(data):
    with pytest.raises(CannotOpen, match="binary"):
        detect(data)


def test_a_large_file_is_sampled_throughout():
    assert detect(b"plain words\n" * 500_000 + b"caf\xe9\n").codec == "cp1252"
    assert detect("日本語".encode() * 700_000) == UTF8


def test_western_text_does_not_load_the_detector():
    code = (
        "import sys; from editor.text.encodings import detect; detect(b'caf\\xe9');"
        "sys.exit('charset_normalizer' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_character_the_encoding_lacks_is_named_with_its_line():
    with pytest.raises(CannotEncode, match=r"Windows-1252 .*“日”.* line 4; save as UTF-8"):
        list(encode(["a\r", "\nb\r", "c\n日本"], named("cp1252")))


@pytest.mark.parametrize("label", [*COMMON_ENCODINGS, "UTF-16 BE no BOM", "UTF-32 LE", "Windows-874"])
def test_labels_read_back(label):
    assert named(label).label == label


def test_names_take_mark_and_byte_order_from_the_data():
    assert named("utf-16", b"\xfe\xff\0a") == Encoding("utf-16-be", True)
    assert named("utf-16", b"\0a\0b") == Encoding("utf-16-be", False)
    assert named("utf-16") == Encoding("utf-16-le", True)
    assert named("utf-16-le") == Encoding("utf-16-le", False)
    assert named("utf8", b"\xef\xbb\xbfa") == named("utf-8-sig") == Encoding("utf-8", True)
    assert named("latin1") == Encoding("iso8859-1", False)


@pytest.mark.parametrize("name", ["", "klingon", "base64", "rot13", "idna", "a\0b", "\udcff"])
def test_unknown_names_are_refused(name):
    with pytest.raises(BadRequest, match="unknown encoding"):
        named(name)


def test_an_encoding_that_would_alter_bytes_is_refused():
    with pytest.raises(CannotOpen, match="not valid UTF-32"):
        decode(b"plain words!", named("utf-32-le"))


@pytest.mark.parametrize(
    ("words", "codec"),
    [
        *[(words, "gbk") for words in ("红楼梦", "海纳百川", "上海大学", "风水", "海纳百川, “café”, Inés")],
        *[(words, "euc_kr") for words in ("한국어", "감사합니다", "비빔밥")],
        ("謝謝你", "big5"),
        ("ありがとう", "shift_jis"),
        ("ありがとう", "euc_jp"),
        ("спасибо", "cp1251"),
    ],
)
def test_a_foreign_word_in_english_text_is_read_in_its_own_script(words, codec):
    text = f"The sign over the door of the shop by the harbour read {words} and no more.\n"
    assert read(text.encode(codec)) == text
