"""Currencies as people write them, and whether two of those can be the same."""

import re
from collections.abc import Iterable

_CODES = re.findall(
    r"\w+",
    "AED AFN ALL AMD AOA ARS AUD AZN BBD BDT BGN BHD BIF BND BOB BRL BSD BWP BZD CAD CDF CHF CLP CNY COP "
    "CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GMD GNF GTQ GYD HKD HNL HTG HUF "
    "IDR ILS INR IQD IRR ISK JMD JOD JPY KES KHR KMF KRW KWD KZT LAK LBP LKR LRD LYD MAD MGA MMK MRU MUR "
    "MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN QAR RON RUB RWF SAR SBD SCR "
    "SDG SEK SGD SLE SLL SOS SRD STN SYP THB TND TOP TRY TTD TWD TZS UAH UGX USD UYU VES VND VUV WST XAF "
    "XCD XOF XPF YER ZAR ZMW ",
)
_DOLLARS = "USD AUD BBD BND BSD BZD CAD FJD GYD HKD JMD LRD NAD NZD SBD SGD SRD TTD TWD XCD"
_PESOS = "ARS CLP COP CUP DOP MXN PHP UYU"
# Each sign or word, with the currencies that it can mean.
_NAMES = {
    r"US ?\$|U\.?S\.? dollars?": "USD",
    r"NZ\$": "NZD",
    r"AU?\$": "AUD",
    r"CA?\$": "CAD",
    r"HK\$": "HKD",
    r"R\$|reais": "BRL",
    r"R\.?O\.?": "OMR",
    r"kwachas?": "MWK ZMW",
    r"francs?": "BIF CDF CHF DJF GNF KMF RWF XAF XOF XPF",
    r"KSh": "KES",
    r"TSh": "TZS",
    r"\$": f"{_DOLLARS} {_PESOS} BRL",
    r"€|euros?": "EUR",
    r"£": "GBP FKP EGP",
    r"¥": "JPY CNY",
    r"F? ?CFA": "XOF XAF",
    r"dollars?": _DOLLARS,
    r"pesos": _PESOS,
    r"rupees?|Rs": "INR LKR MUR NPR PKR SCR",
    r"ri[y]?als?|ریال|ريال": "IRR OMR QAR SAR YER",
    r"dirhams?|درهم": "AED MAD",
    r"dinars?|دينار": "BHD DZD IQD JOD KWD LYD TND",
    r"shillings?": "KES SOS TZS UGX",
    r"kron[ae]r?": "DKK ISK NOK SEK",
    r"tomans?|تومان": "toman",
    r"cedis?": "GHS",
    r"naira": "NGN",
    r"rupiahs?|Rp": "IDR",
    r"taka": "BDT",
    r"baht": "THB",
    r"ringgit": "MYR",
    r"yen": "JPY",
    r"yuan": "CNY",
}
_LETTER = r"[^\W\d_]"
_NAMED = re.compile(rf"(?<!{_LETTER})(?:{'|'.join(_NAMES)})(?!{_LETTER})|[$€£¥]", re.IGNORECASE)
# Many codes are words or species' codes too, so only a few count in lower case.
CODES_IN_ANY_CASE = "usd|eur|gbp|nok|sek|dkk|isk"
_CODE = f"{'|'.join(_CODES)}|(?i:{CODES_IN_ANY_CASE})"
_CODED = re.compile(rf"(?<!{_LETTER})(?:{_CODE})(?!{_LETTER})")
_GLUED = re.compile(rf"(?<!{_LETTER})([kKmM]?)({_CODE})((?i:k|m|mn|bn))?(?!{_LETTER})")


def _meanings(name: str) -> set[str]:
    if name.upper() in _CODES:
        return {name.upper()}
    return next(
        (set(codes.split()) for words, codes in _NAMES.items() if re.fullmatch(words, name, re.I)), set()
    )


def _unglued(text: str) -> str:
    """Put a space between a code and its multiple: kEUR becomes k EUR, and USDm becomes USD m."""
    return _GLUED.sub(lambda found: " ".join(filter(None, found.groups())), text)


def with_currencies_as(mark: str, text: str) -> str:
    """Replace each currency in `text` with `mark`."""
    return _NAMED.sub(mark, _CODED.sub(mark, _unglued(text)))


def currency_in(text: str) -> str:
    """The currency that a text about money names: its code where that is certain, else its own word."""
    text = _unglued(text)
    if found := _CODED.search(text) or _NAMED.search(text):
        meanings = _meanings(found[0])
        return next(iter(meanings)) if len(meanings) == 1 else found[0]
    return ""


def may_be_same_currency(first: str, second: str) -> bool:
    """Whether two labels can mean one currency. A label that names no known currency can be any."""
    one, other = (_meanings(currency_in(name)) for name in (first, second))
    return not one or not other or bool(one & other)


def distinct(names: Iterable[str]) -> list[str]:
    """Return the different currencies, without a sign such as $ that only repeats a code beside it."""
    known = {currency_in(name) or name for name in names if name}
    kept: list[str] = []
    for name in sorted(known, key=lambda name: (len(_meanings(name)), name)):
        if not any(_meanings(name) & _meanings(other) for other in kept):
            kept.append(name)
    return sorted(kept)
