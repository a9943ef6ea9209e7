"""Choose among Chinese, Japanese and Korean readings, even of too few characters for general statistics."""

import re

_MIN_USUAL_SHARE = 0.6
# Korean's two thousand syllables lie over the commonest Chinese characters, but it mostly uses these.
_USUAL_SYLLABLES = (
    "가각간갈감갑값강같개객거건걸검것게겠겨격견결경계고곡곤골곳공과관광교구국군굴궁권귀규그극근글금급기긴길김까"
    "께꼬꽃꾸꿈끄끝끼나난날남났내냐너넘네녀녁년념녕노논놀농높놓누눈뉴느는늘능니님다단달담답당대더덕던데도독돈돌"
    "동되된될됩두둘뒤드득든들듯등디따때떠떤떻또뜻라락란람랑래략량러런럼렇레려력련렸령례로록론료루류르른를름리린"
    "림립마막만많말맛망맞매머먹먼메며면명모목몸못무문물뭐미민밀및바박밖반받발밤밥방배백버번벌범법벽변별병보복본"
    "볼봄봉부북분불브비빛빠뿐사산살삼상새색생서석선설섬성세셔소속손송수숙순술스슨슬습승시식신실심십싶싸써쓰씨아"
    "악안않알암았앙앞애야약양어억언얼엄업없었에여역연열염였영예오옥온올와완왔왕왜외요욕용우운울움원월위유육윤율"
    "으은을음응의이익인일읽임입있자작잔잘잠잡장재저적전절점접정제져졌조족존종좋죄죠주죽준줄중즈즐증지직진질집짜"
    "째찌차착찬참창찾채책처천철첫청체쳐초촌총최추축출충취측층치친칠침카커컴코크큰클키타탄탈태택터테토통퇴투트특"
    "티파판팔패퍼페편평포폭표품풍프플피필하학한할함합항해했행향허험헤혀혁현협형혜호혹혼홍화확환활황회효후휴흥희히힘"
)
# Each code page with the codes of its everyday characters, and how much such a character speaks for it.
_EVERYDAY_CODES = {
    "gb18030": [(0xB0A1, 0xD7F9, 0.75)],
    "cp950": [(0xA440, 0xC67E, 0.72)],
    "cp932": [(0x829F, 0x8396, 1.0), (0x889F, 0x9872, 0.72)],
    "euc_jp": [(0xA4A1, 0xA5F6, 1.0), (0xB0A1, 0xCFD3, 0.7)],
    "cp949": [(0xB0A1, 0xC8FE, 0.3)],
}


def east_asian_codecs(excerpt: bytes) -> list[str]:
    """The code pages in which `excerpt` is mostly everyday characters, best first."""
    shares = {}
    for codec in _EVERYDAY_CODES:
        text = excerpt.decode(codec, "replace")
        letters = re.findall(r"[^\x00-\xff\u2010-\u2027\u3000-\u3020\u30fb\u30fc\uff01-\uff5e]", text)
        if letters and "\ufffd" not in text:
            shares[codec] = sum(_weight(letter, codec) for letter in letters) / len(letters)
    return sorted((codec for codec in shares if shares[codec] >= _MIN_USUAL_SHARE), key=lambda c: -shares[c])


def _weight(letter: str, codec: str) -> float:
    if codec == "cp949" and letter in _USUAL_SYLLABLES:
        return 1
    data = letter.encode(codec, "replace")
    if codec not in ("cp950", "cp932") and not all(byte > 0xA0 for byte in data):
        return 0
    code = int.from_bytes(data)
    return next((weight for first, last, weight in _EVERYDAY_CODES[codec] if first <= code <= last), 0)
