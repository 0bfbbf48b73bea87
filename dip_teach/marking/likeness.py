"""Find work that is alike. It is shown to the marker, and never changes a mark."""

import builtins
import keyword
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Generic, TypeVar

from ..grading.sheets import fold

Key = TypeVar("Key", bound=Hashable)
Pieces = set[int]

# Texts are compared as sets of overlapping pieces of this many letters, or tokens of code.
_LETTERS, _TOKENS = 5, 8
_LEAST_PIECES = 50
_LEAST_SHARE = 0.7
# Code that more than this share of a class wrote, and more than this many, is the natural way.
_COMMON_SHARE, _COMMON_COUNT = 0.15, 5
_MOST_CHARACTERS = 20_000
_TOKEN = re.compile(r'"""[\s\S]*?"""|#.*|\.?[^\W\d]\w*|[\d.]+|\S')
_FIXED_WORDS = {*keyword.kwlist, *dir(builtins), "np", "dl"}


@dataclass(frozen=True)
class Cluster(Generic[Key]):
    """`share` is how much of the longer is in the other, for the closest two."""

    members: list[Key]
    share: float


def alike_texts(texts: Mapping[Key, str], prompt: str) -> list[Cluster[Key]]:
    """Letters and not words are compared, since Chinese has no spaces."""
    given = _letter_pieces(prompt)
    return _clusters({key: _letter_pieces(text) - given for key, text in texts.items()})


def alike_code(sources: Mapping[Key, Iterable[str]], forced: Iterable[str]) -> list[Cluster[Key]]:
    """Compare code whatever its names, less what it shares with `forced` or much of the class."""
    pieces = {key: set().union(*map(_token_pieces, parts)) for key, parts in sources.items()}
    counts = Counter(piece for found in pieces.values() for piece in found)
    most = max(_COMMON_COUNT, _COMMON_SHARE * len(sources))
    usual = {piece for piece, count in counts.items() if count > most}
    usual = usual.union(*map(_token_pieces, forced))
    return _clusters({key: found - usual for key, found in pieces.items()})


def _letter_pieces(text: str) -> Pieces:
    words = re.sub(r"!\[[^\[\]]*\]\([^()]*\)", "", text[:_MOST_CHARACTERS])
    letters = re.sub(r"[\W_]", "", fold(words))
    return {hash(letters[at : at + _LETTERS]) for at in range(len(letters) - _LETTERS + 1)}


def _token_pieces(source: str) -> Pieces:
    tokens = tuple(
        "name" if token.isidentifier() and token not in _FIXED_WORDS else token
        for token in _TOKEN.findall(source[:_MOST_CHARACTERS])
        if not token.startswith(("#", '"""'))
    )
    return {hash(tokens[at : at + _TOKENS]) for at in range(len(tokens) - _TOKENS + 1)}


def _clusters(pieces: dict[Key, Pieces]) -> list[Cluster[Key]]:
    same = defaultdict(list)
    for key, found in pieces.items():
        if len(found) >= _LEAST_PIECES:
            same[frozenset(found)].append(key)
    clusters = {found: Cluster(keys, float(len(keys) > 1)) for found, keys in same.items()}
    for one, other in combinations(same, 2):
        share = len(one & other) / max(len(one), len(other))
        first, second = clusters[one], clusters[other]
        if share >= _LEAST_SHARE and first is not second:
            joined = Cluster(first.members + second.members, max(share, first.share, second.share))
            for member, cluster in clusters.items():
                if cluster is first or cluster is second:
                    clusters[member] = joined
    distinct = {id(cluster): cluster for cluster in clusters.values() if cluster.share}
    return sorted(distinct.values(), key=lambda cluster: -cluster.share)
