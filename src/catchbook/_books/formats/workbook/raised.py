"""Keep a raised footnote number apart from its figure: 12 with a raised 1 is not 121."""

_RAISED = str.maketrans("0123456789۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "⁰¹²³⁴⁵⁶⁷⁸⁹" * 3)


def raised(text: str) -> str:
    """Its digits as superscript characters, without the brackets round them. Other text stays."""
    return "".join(filter(str.isdecimal, text)).translate(_RAISED) or text
