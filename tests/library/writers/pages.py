"""Reading a written page."""

import re

from sandboil import __version__

# Units, functions and symbols, and the names of the product and of authors.
NOT_ENGLISH = {
    *("kpa", "mpa", "kgf", "gal", "min", "max", "log", "exp", "sin", "amax", "khgl", "hgl", "iii"),
    *("crr", "msf", "lsn", "ldi", "lpi", "ish", "dcy", "cfc", "ncs", "xml", "jis", "utm"),
    *("sandboil", "boulanger", "idriss", "youd", "mine", "robertson", "wride", "zhang"),
    *("yoshimine", "rmse"),
}


def rows(table):
    return [[cell.text_content().strip() for cell in row] for row in table.iter("tr")]


def english_in(page):
    """The English words and typed names outside citations."""
    texts = page.xpath("//text()[not(ancestor::cite | ancestor::style)] | //@aria-label")
    text = re.sub(r"\b[0-9a-f]{16,}\b", "", " ".join(texts).replace(__version__, ""))
    return {word for word in re.findall("[A-Za-z]{3,}", text) if word.lower() not in NOT_ENGLISH}
