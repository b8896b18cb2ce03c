"""Model text, such as "weibull arrhenius(Tj) power(load)": a life model, then one law for each stress."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from relxl.errors import RelError, suggestion
from relxl.sheet.cells.values import Cell, show
from relxl.sheet.reading.vocabulary.meanings import StressKind
from relxl.stats.models.distributions import DISTRIBUTIONS, Distribution
from relxl.stats.models.laws import ARRHENIUS, CYCLING, FACTOR, LAWS, POWER, Law
from relxl.stats.models.model import MOST_COMPETING, Structure

MOST_LAWS = 6
EITHER = "weibull or lognormal"  # the usual open choice, which lists of models offer

_OR = "or"
_IF_UNSURE = f'If you do not know the distribution, write "{EITHER}".'

_LONGEST = 500  # characters

_ELECTRIC = ("voltage", "e-model", "1/e-model", "takeda")
_HEAT = ARRHENIUS, StressKind.TEMPERATURE
_COMPOUND = {  # the product of one law for each stress
    "black": ((POWER, StressKind.CURRENT), _HEAT),
    "peck": ((POWER, StressKind.HUMIDITY), _HEAT),
    "norris-landzberg": ((POWER, StressKind.SWING), (CYCLING, StressKind.FREQUENCY), _HEAT),
}
_BRACKETS = {  # what a law takes in them, if that is not one stress
    "black": ("stress", "T"),
    "peck": ("stress", "T"),
    "norris-landzberg": ("swing", "frequency", "Tmax"),
    "hu": ("Isub", "Id", "W"),
    "factor": ("supplier",),
}
_LAW_NAMES = (*LAWS, *_COMPOUND, "hu", "factor")
_STRUCTURES = {
    "limited": Structure.LIMITED,
    "competing": Structure.COMPETING,
    "threshold": Structure.THRESHOLD,
}
_SPELLINGS = {
    r"log[\s_-]*(normal|logistic)": r"log\1",
    r"coffin[\s_-]*manson": "coffin-manson",
    r"norris[\s_-]*land[sz]berg": "norris-landzberg",
    r"1\s*/\s*e(?:[\s_-]*model)?": "1/e-model",
    r"(?<!/)e[\s_-]*model": "e-model",
    r"(?:inverse[\s_-]*)?power(?:[\s_-]*law)?|ipl": "power",
    r"(black|peck|hu)['’]s(?: law)?": r"\1",
    r"gaussian": "normal",
    r"(?:3|three)[\s_-]*p(?:arameter)?[\s_-]+(weibull|lognormal)": r"threshold \1",
    r"(weibull|lognormal)[\s_-]*3p": r"threshold \1",
    r"(?:(?<=weibull)|(?<=normal)|(?<=logistic)|(?<=exponential)|(?<=arrhenius))-(?=[a-z])": " ",
}
_OTHER_NAMES = {
    "shape": ("beta", "β"),
    "scale": ("eta", "η", "characteristic life"),
    "mu": ("μ",),
    "sigma": ("σ",),
    "lambda": ("λ", "rate"),
    "Ea": ("activation energy",),
    "threshold": ("gamma", "γ"),
}
_TOKEN = re.compile(r"[\s,;&]*(\+|[^\s()+,;&]+)\s*(?:\(((?:[^()]|\([^()]*\))*)\))?[\s,;&]*")
_BRACKETED = re.compile(r"(\((?:[^()]|\([^()]*\))*\))")


@dataclass(frozen=True)
class LawText:
    """A law as `word` asks for it. `columns` are the names in its brackets, and `wants` the stress it suits."""

    law: Law
    word: str
    columns: tuple[str, ...] = ()
    wants: StressKind | None = None

    @property
    def guesses(self) -> bool:
        """Whether a column with no fitting heading may serve. Among three stresses it would often be wrong."""
        return self.word != "norris-landzberg"

    def naming(self, heading: str) -> str:
        """Model text that names this law's column."""
        return (
            f"{self.law.name}({heading})"
            if self.guesses
            else f"{self.word}({', '.join(_BRACKETS[self.word])})"
        )


@dataclass(frozen=True)
class ModelText:
    structure: Structure
    distributions: tuple[Distribution, ...]
    laws: tuple[LawText, ...]


def factor_text(heading: str) -> LawText:
    """The factor on a column. With no heading, the reader finds the column."""
    return LawText(FACTOR, "factor", (heading,) if heading else ())


Token = tuple[str, tuple[str, ...]]


def other_names(label: str) -> list[str]:
    """What else a parameter is called: "beta 2" for "shape 2"."""
    word, _, suffix = label.partition(" ")
    return [f"{other} {suffix}".strip() for other in _OTHER_NAMES.get(word, ())]


def _tokens(text: str) -> list[Token]:
    if len(text) > _LONGEST:
        raise RelError(f"The model {show(text)} is longer than {_LONGEST} characters.")
    parts = _BRACKETED.split(text.strip().strip("\"'“”").replace("–", "-"))
    for place in range(0, len(parts), 2):  # the text outside brackets
        parts[place] = parts[place].casefold()
        for pattern, spelling in _SPELLINGS.items():
            parts[place] = re.sub(rf"\b(?:{pattern})\b", spelling, parts[place])
    tidy, tokens, at = "".join(parts), [], 0
    while at < len(tidy):
        match = _TOKEN.match(tidy, at)
        if match is None:
            raise RelError(
                f"The model {show(text)} cannot be read from {show(tidy[at:])}. Check its brackets."
            )
        names = re.split(r"[,;](?![^()]*\))", match[2] or "")
        tokens.append((match[1], tuple(filter(None, map(str.strip, names)))))
        at = match.end()
    return tokens


@lru_cache(maxsize=256)
def read_model_text(text: str) -> ModelText:
    tokens = _tokens(text)
    structure = _STRUCTURES.get(tokens[0][0], Structure.SINGLE) if tokens else Structure.SINGLE
    tokens = tokens[structure is not Structure.SINGLE :]
    if structure is Structure.SINGLE and tokens and tokens[0] == ("modes", ()):
        return ModelText(Structure.MODES, (), _laws(tokens[1:]))
    distributions = [_distribution(tokens[:1], text)]
    tokens = tokens[1:]
    if any(word == _OR for word, _ in tokens):
        return _open_choice(text, structure, distributions[0], tokens)
    while tokens and tokens[0][0] == "+" and not _only_a_law(tokens[1:2]):
        distributions.append(_distribution(tokens[1:2], text))
        tokens = tokens[2:]
    if len(distributions) > MOST_COMPETING:
        raise RelError(f"The model has {len(distributions)} modes, over the cap of {MOST_COMPETING}.")
    if len(distributions) > 1 and structure in (Structure.LIMITED, Structure.THRESHOLD):
        raise RelError(f'The model {show(text)} takes one distribution after "{structure}".')
    if len(distributions) > 1 and structure is Structure.SINGLE:
        structure = Structure.MIXTURE
    return ModelText(structure, tuple(distributions), _laws(tokens))


def _open_choice(text: str, structure: Structure, first: Distribution, tokens: list[Token]) -> ModelText:
    """`tokens` follow the first distribution."""
    candidates = [first]
    while tokens[1:] and tokens[0] == (_OR, ()) and tokens[1][0] not in (*_STRUCTURES, "modes"):
        candidates.append(_distribution(tokens[1:2], text))
        tokens = tokens[2:]
    mixed = bool(tokens) and tokens[0][0] == "+" and not _only_a_law(tokens[1:2])
    if structure is not Structure.SINGLE or mixed or any(word == _OR for word, _ in tokens):
        raise RelError(
            f'The model {show(text)} cannot be read. "or" joins single distributions, and any laws come after '
            'the last of them, as in "weibull or lognormal arrhenius".'
        )
    return ModelText(structure, tuple(dict.fromkeys(candidates)), _laws(tokens))


def _only_a_law(tokens: list[Token]) -> bool:
    return any(word in _LAW_NAMES and (names or word not in DISTRIBUTIONS) for word, names in tokens)


def _distribution(tokens: list[Token], text: str) -> Distribution:
    word, names = tokens[0] if tokens else ("", ())
    if word in ("mixed", "mixture", "bimodal"):
        raise RelError('Write a mixture as a sum, such as "weibull+weibull", or let "modes" choose one.')
    if word in DISTRIBUTIONS and not names:
        return DISTRIBUTIONS[word]
    if _only_a_law(tokens):
        raise RelError(f'The model {show(text)} must start with a life model, as in "weibull {word}".')
    if word in DISTRIBUTIONS:
        raise RelError(f'{word} takes no brackets. Fix a parameter in the options, as in "shape=2".')
    known = (*DISTRIBUTIONS, "modes", *_STRUCTURES)
    found = (
        f"There is no life model {show(word)}." if word else f"The model {show(text)} lacks a distribution."
    )
    raise RelError(f"{found}{suggestion(word, known)} Use one of: {', '.join(DISTRIBUTIONS)}. {_IF_UNSURE}")


@lru_cache(maxsize=256)
def read_laws(text: str) -> tuple[LawText, ...]:
    """Laws with no life model before them. "none" is no law."""
    tokens = _tokens(text)
    return () if tokens == [("none", ())] else _laws(tokens)


def _laws(tokens: list[Token]) -> tuple[LawText, ...]:
    laws = tuple(law for word, names in tokens if word not in ("+", "and") for law in _law(word, names))
    if len(laws) > MOST_LAWS:
        raise RelError(f"The model has {len(laws)} laws, over the cap of {MOST_LAWS}.")
    return laws


def _law(word: str, names: tuple[str, ...]) -> list[LawText]:
    if word not in _LAW_NAMES:
        if word in DISTRIBUTIONS:
            raise RelError(
                f'"{word}" is a life model, and stands where a law belongs, such as "arrhenius". {_IF_UNSURE}'
            )
        raise _unknown_law(word, _LAW_NAMES)
    takes = _BRACKETS.get(word, ("T",))
    if names and len(names) != len(takes):
        raise RelError(
            f"{word} takes {len(takes)} in its brackets, as in {word}({', '.join(takes)}), but has {len(names)}."
        )
    if word == "factor":
        return [factor_text("".join(names))]
    if word == "hu":
        return [LawText(POWER, word, names or takes)]
    if word in _COMPOUND:
        return [
            LawText(law, word, names[place : place + 1], wants)
            for place, (law, wants) in enumerate(_COMPOUND[word])
        ]
    law = LAWS[word]
    wants = StressKind.VOLTAGE if word in _ELECTRIC else StressKind.SWING if word == "coffin-manson" else None
    return [LawText(law, word, names, StressKind.TEMPERATURE if law.thermal else wants)]


def _unknown_law(word: str, known: tuple[str, ...]) -> RelError:
    return RelError(f"There is no law {show(word)}.{suggestion(word, known)} Use one of: {', '.join(known)}.")


def read_law(cell: Cell, name: str) -> Law:
    """One law of one stress, by any of its names."""
    tokens = _tokens(cell) if isinstance(cell, str) else []
    if len(tokens) != 1:
        raise RelError(f'{name} must name one law, such as "arrhenius", but is {show(cell)}.')
    word = tokens[0][0]
    if word == "factor":
        raise RelError(
            f'{name} is "factor", which is for the groups in life data. Name a law of stress here.'
        )
    if word in _LAW_NAMES and word not in LAWS:
        raise RelError(
            f'{name} is "{word}", a law of several stresses. Give each its own: power or arrhenius.'
        )
    if word not in LAWS:
        raise RelError(f"{name}: {_unknown_law(word, tuple(LAWS))}")
    return LAWS[word]
