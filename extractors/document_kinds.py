"""What a supporting document calls itself, and what its certifying pages say. Used while reading and after it."""

import re

from verify.wording import squeezed

# Patterns match text in lower case with all but letters and digits taken out, since OCR places spaces unreliably.
_TITLES = {
    "iee": r"internationalenergyefficiency|energyefficiencycertificate|^ieec?(?:cert|suppl)|(?:the|to|of)ieec?ert"
    r"|(?:^|[^a-z])iee(?:cert|suppl)|ieecertificate|ieesupplement|constructionrelatingtoenergyeff",
    "eiapp": r"engineinternationalairpollution|e[il1]app",
    "omm": r"onboardmanagementmanual|^omm(?!on|an|en|is|it)|(?:epl|shapoli|powerlimit).{0,40}(?:manual|omm$)"
    r"|manual.{0,40}(?:epl|shapoli|powerlimit)|sealing(?:cert|report|record|protocol)"
    r"|(?:epl|shapoli|powerlimit).{0,20}(?:certificate|commissioning)",
    "nox": r"n[o0]x(?:technical|emissions?|test|measurement|file|report)|emissions?(?:test|measurement)"
    r"|shop(?:test|trial)|test(?:bed|bench|stand)|(?:bed|bench|acceptance|works)test|enginetest|engineperformance"
    r"|consumption(?:test|measurement|record)|pr[uü]fstand|台架",
    "dwt": r"stability(?:book|manual|information|calculation|data|particulars)|(?:trim|loading)(?:and)?stability"
    r"|deadweight(?:cert|scale|measur|survey|statement|calc|table|determ|report|record|declar|attest|andl|andd|part)"
    r"|(?:certificate|statement|determination|measurement|declaration|attestation|table)of(?:the|ships?)?deadweight"
    r"|loadingmanual|inclining(?:test|experiment)|light(?:weight|ship)(?:survey|cert|and)|capacityplan"
    r"|loadline(?:particulars|data|table)",
    "trial": r"(?:sea|speed|power|progressive|official)tr(?:ia|ai)l|trial(?:report|record|result|analysis|protocol)"
    r"|speedtest|probefahrt|试航|海上試運転|海上公試",
}
_TITLE = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _TITLES.items()))
_OF_A_TECHNICAL_FILE = re.compile(r"ee[xd][il1](?:technicalfile|calcula)|(?:technicalfile|calculation)(?:for|of)ee[xd]")
_CERTIFYING = {
    "iee": r"(?:attained|required)ee[xd][il1]",
    "eiapp": r"ratedpower|supplement",
    "omm": r"mcr\w{0,3}lim|limited(?:max|mcr|power|inst|shaft|engine)|particulars|powerlimit",
    "nox": r"sfo?c|fuel(?:oil)?cons|specificfuel|enginetestdata|engineinformation|testfuel|performancedata",
    "dwt": r"summer|particulars|deadweight|dimensions|loadline|lightship|lightweight",
    "trial": r"corrected|result|summary|particulars|speedtrial|analysis",
}
CERTIFYING = {kind: re.compile(pattern) for kind, pattern in _CERTIFYING.items()}
"""What a page of a long document says if it is worth reading."""


def kind_named_in(title: str) -> str:
    """The kind of supporting document that a title names first, or "" for none."""
    text = squeezed(title)
    found, own = _TITLE.search(text), _OF_A_TECHNICAL_FILE.search(text)
    return found.lastgroup or "" if found and not (own and own.start() < found.start()) else ""


def names_a_technical_file(title: str) -> bool:
    return bool(_OF_A_TECHNICAL_FILE.search(squeezed(title))) and not kind_named_in(title)
