"""The part of the vocabulary that is looked for within running text: labels of rows, titles and remarks."""

from __future__ import annotations

import re

from relxl.sheet.reading.vocabulary.languages import spellings


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


TOTAL_WORDS = tuple(dict.fromkeys(("total", "sum", *spellings("total"))))
TOTAL = _pattern(
    rf"\s*(?:(?:.{{0,40}}\s|l|sub-?)?totals?|σ|{'|'.join(TOTAL_WORDS)}|"
    r"totals?\s(?:of\s)?(?:units|fail\w*|hours|time|count|tested)|totals?\s?\(.{0,40}\))[\s:=]*"
)
STATISTIC = _pattern(
    r"\s*(?:mean|average|avg|median|st(?:an)?d?(?:ard)?\.? ?dev\w*|sd|min(?:imum)?|max(?:imum)?|"
    r"count|n|mttf|mtbf|(?:number|no\.?) of (?:units|fail\w*))[\s.:=]*"
)
FOOTNOTE = _pattern(r"\s*(?:[*†]|notes?\b|source\b|comments?\b|remarks?\b)")
LEG_LABEL = _pattern(r"\s*(?:leg|group|lot|cell)[\s_#-]*(?:\d+|[\s_-][a-z])[\s:]*")
SURVIVORS_LABEL = _pattern(
    r"\s*(?:(?:no\.?|number) of |# ?)?(?:units )?(?:surviv(?:ors?|ed|ing)|suspen(?:ded|sions?)|censored|remaining|"
    r"passed|unfailed|not failed|still running)(?: units)?(?: ?\([^\d()]*\))?[\s:]*"
)
SPEAKS_OF_SURVIVORS = _pattern(
    r"\b(?:surviv|suspen|censor|still (?:run|work|on|in|ok|good)|running|unfailed|run-?out|"
    r"(?:no|not|never|without) fail|didn.t fail|removed|withdrawn)"
)
SAMPLE_SIZE = _pattern(
    r"\b(?:n|ss|sample size|(?:units|samples|devices|parts) (?:on test|tested))\s*[=:]\s*(\d{1,9})\b(?![.,]\d)|"
    r"(?<![\w.,#-])(\d{1,9}) (?:units|samples|devices|parts|duts|specimens|pcs)\b"
)
# "1/77" or "1 of 77", with any verdict or mark of a footnote after it.
OUT_OF = _pattern(
    r"\s*(\d{1,9})\s*(?:[/／]|(?:out )?of)\s*(\d{1,9})\s*(?:[*†‡]+|\(.{0,40}\)|\s[^\W\d]{1,12})?\s*"
)
