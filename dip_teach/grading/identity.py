"""Whose is each notebook, and which counts when a student sent two?

Merging two students loses one of them a grade, while splitting one student only adds a row. So
two notebooks of one lab are given to one student only on evidence: STUDENT_ID, a Canvas or
Moodle account, the roster, or one name in one folder.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import datetime
from typing import TypeVar

from .file_names import Account, NameCleaner, account_in, copy_number, upload_number, without_suffix
from .ledger import Entry
from .roster import Member, Roster
from .sheets import fold, without_zeros
from .submissions import Submission

Key = TypeVar("Key", bound=Hashable)

# A folder with more notebooks of one lab than this is a group's, not one student's.
_MOST_VERSIONS = 3


def identify(submissions: list[Submission], roster: Roster | None, clean: NameCleaner) -> None:
    """Fill in the student of each submission's entry, with a note where there is doubt."""
    directory = _Directory(submissions, roster, clean)
    for submission in submissions:
        submission.entry.student = directory.student(submission)
    _keep_apart(directory.guessed)
    for group in _groups(submissions, lambda item: fold(item.entry.student)).values():
        for submission in group:
            submission.entry.student = group[0].entry.student
    if roster:
        listed = {fold(member.student) for member in roster.members}
        for submission in submissions:
            if fold(submission.entry.student) not in listed:
                submission.entry.notes.append("Not on the roster.")


def name_senders(
    entries: list[Entry], submissions: list[Submission], roster: Roster | None
) -> None:
    """Say whose the files that were not graded are, where their paths tell."""
    owners = {account_in(item.entry.file): item.entry.student for item in submissions}
    for entry in entries:
        if entry.student or entry.fate == "skipped":
            continue
        if account := account_in(entry.file):
            member = _member_with(account, roster)
            entry.student = owners.get(account) or (member.student if member else account.name)
        elif roster and (member := next(filter(None, map(roster.by_id, _clues(entry.file))), None)):
            entry.student = member.student


def latest(submissions: list[Submission]) -> list[Submission]:
    """Return the submissions that count, and note each clash on both sides."""
    counted = []
    for group in _groups(submissions, lambda item: (item.entry.student, item.entry.lab)).values():
        by_upload = all(upload_number(item.entry.file) for item in group)
        *earlier, last = sorted(group, key=lambda item: _lateness(item, by_upload))
        counted.append(last)
        for item in earlier:
            item.entry.fate = "replaced"
            item.entry.notes.append(
                f"Two submissions by one student: '{last.entry.file}' ({_date(last)}) counts, "
                f"not this one ({_date(item)}). Remove that file if this one should count."
            )
    return sorted(counted, key=lambda item: (fold(item.entry.student), item.entry.lab))


class _Directory:
    """All that the class's files and the roster say about who is who."""

    def __init__(
        self, submissions: list[Submission], roster: Roster | None, clean: NameCleaner
    ) -> None:
        self.roster, self.clean = roster, clean
        # For each student named after a path: the part of it that stands for one person.
        self.guessed: dict[Submission, Hashable] = {}
        self.accounts = {item: account_in(item.entry.file) for item in submissions}
        self.by_account = _groups(submissions, self.accounts.get)
        self.by_id = _groups(submissions, lambda item: fold(self._listed(item.declared_id)))
        self.by_sender = _groups(submissions, lambda item: fold(self._sender(item)))
        self.by_folder = defaultdict(list)
        for item in submissions:
            for folder in _folders(item.entry.file):
                self.by_folder[folder].append(item)
        self.personal = {
            folder
            for folder, group in self.by_folder.items()
            if self._is_one_students(group, everything=len(group) == len(submissions))
        }

    def student(self, item: Submission) -> str:
        account, notes = self.accounts[item], item.entry.notes
        if not item.declared_id:
            student = self._from_account(account) if account else self._from_path(item)
            source = f"the {account.platform} account" if account else "the file's path"
            notes.append(f"STUDENT_ID is empty, so the student was taken from {source}.")
            return student
        if account and (doubt := self._doubt(item, account)):
            notes.append(
                f"STUDENT_ID is '{item.declared_id}', which {doubt}. "
                f"Graded under the {account.platform} account that sent it."
            )
            return self._from_account(account)
        if self.roster and not self._member(item.declared_id) and (found := self._known(item)):
            notes.append(f"STUDENT_ID is '{item.declared_id}'; the file's path says {found}.")
        return self._listed(item.declared_id)

    def _doubt(self, item: Submission, account: Account) -> str:
        """A STUDENT_ID that came with a copied notebook must not displace its owner's work."""
        claimed, sender = self._member(item.declared_id), _member_with(account, self.roster)
        if sender and claimed is not sender:
            return "is another student's" if claimed else "is not on the roster"
        senders = {
            fold(self._sender(other)) for other in self.by_id[fold(self._listed(item.declared_id))]
        }
        return "another account also used" if not sender and len(senders - {""}) > 1 else ""

    def _from_account(self, account: Account) -> str:
        if member := _member_with(account, self.roster):
            return member.student
        namesakes = self.by_sender[fold(account.name)]
        # Moodle numbers each assignment afresh, so there only one lab can show up namesakes.
        rounds = _groups(namesakes, lambda item: account.platform == "Moodle" and item.entry.lab)
        shared = any(len(set(map(self.accounts.get, group))) > 1 for group in rounds.values())
        own = self.by_account[account] if shared else namesakes
        ids = {
            fold(item.declared_id): item.declared_id
            for item in own
            if item.declared_id and not self._doubt(item, account)
        }
        if len(ids) == 1:
            return self._listed(*ids.values())
        return f"{account.name} {account.number}" if shared else account.name

    def _from_path(self, item: Submission) -> str:
        if known := self._known(item):
            return known
        file = item.entry.file
        named = [folder for folder in _folders(file) if self.clean(_last(folder))]
        personal = [folder for folder in named if folder in self.personal]
        for other in self.by_folder[personal[0]] if personal else ():
            if other.declared_id and not self.clean(_last(file)):
                return self._listed(other.declared_id)
        own = personal[0] if personal else file
        if name := self.clean(_last(own)):
            self.guessed[item] = tuple(filter(None, map(self.clean, fold(own).split("/"))))
            return name
        self.guessed[item] = item
        return self.clean(_last(named[-1])) if named else without_suffix(file)

    def _known(self, item: Submission) -> str:
        """Look in the path for someone on the roster, or for an ID from another notebook."""
        names = [self.clean(part) for part in reversed(item.entry.file.split("/"))]
        for clue in filter(None, [*names, *_clues(item.entry.file)]):
            if member := self._member(clue):
                return member.student
            if others := self.by_id.get(fold(clue)):
                return self._listed(others[0].declared_id)
        return ""

    def _is_one_students(self, group: list[Submission], *, everything: bool) -> bool:
        labs = Counter(item.entry.lab for item in group if not item.pasted_in)
        # A folder around everything is the class's, unless it holds different labs, one of each.
        if max(labs.values()) > (1 if everything else _MOST_VERSIONS):
            return False
        ids = {fold(item.declared_id) for item in group} - {""}
        names = {fold(self.clean(_last(item.entry.file))) for item in group} - {""}
        return len(ids) <= 1 and len(names) <= 1 and not (everything and len(labs) == 1)

    def _member(self, text: str) -> Member | None:
        if not self.roster:
            return None
        found = self.roster.by_id(text) or self.roster.by_name(text)
        # Many write their name beside their number.
        return found or next(filter(None, map(self.roster.by_id, _numbers(text))), None)

    def _listed(self, text: str) -> str:
        member = self._member(text)
        return member.student if member else text

    def _sender(self, item: Submission) -> str:
        account = self.accounts[item]
        return account.name if account else ""


def restore_zeros(roster: Roster, submissions: list[Submission]) -> None:
    """Give back to the roster's IDs the leading zeros that Excel took and the notebooks show."""
    for item in submissions:
        member = roster.by_id(item.declared_id)
        padded = item.declared_id.startswith("0")
        if member and padded and member.student == without_zeros(item.declared_id):
            member.student = fold(item.declared_id)


def _member_with(account: Account, roster: Roster | None) -> Member | None:
    return (roster.by_account(account.number) or roster.by_name(account.name)) if roster else None


def _keep_apart(guessed: dict[Submission, Hashable]) -> None:
    """Name students by their whole paths where a guessed name may cover two people."""
    for group in _groups(guessed, lambda item: fold(item.entry.student)).values():
        labs = [item.entry.lab for item in group if not item.pasted_in]
        if len(labs) == len(set(labs)) or len({guessed[item] for item in group}) == 1:
            continue
        taken: dict[str, object] = {}
        for item in group:
            # "x.ipynb" and "x.ipynb.txt" differ only in their suffixes, and a zip may even hold
            # one name twice.
            file = item.entry.file
            names = (without_suffix(file), file, f"{file} ({item.spooled.stem})")
            item.entry.student = next(
                name for name in names if taken.setdefault(fold(name), item.spooled) == item.spooled
            )
            item.entry.notes.append(
                "Another notebook's path gives the same name. They are graded as different "
                "students; if they are one, remove the earlier file."
            )


def _lateness(item: Submission, by_upload: bool) -> tuple[object, ...]:
    file = item.entry.file
    upload = upload_number(file) if by_upload else 0
    # A fresh copy that `dip-lab start` put beside the student's work is newer than that work.
    worth = (not item.is_blank, not item.pasted_in)
    return *worth, upload, item.saved, bool(item.declared_id), copy_number(file), file


def _date(item: Submission) -> str:
    try:
        return f"saved {datetime.fromtimestamp(item.saved):%Y-%m-%d %H:%M}"
    except (OSError, OverflowError, ValueError):
        return "undated"


def _clues(file: str) -> list[str]:
    """Return the pieces of a path that might be an ID or a Chinese name, innermost first."""
    parts = [without_suffix(part) for part in reversed(file.split("/"))]
    pieces = [piece for part in parts for piece in re.split(r"[ _+]", part)]
    words = [word for part in parts for word in re.findall(r"[\u4e00-\u9fff]{2,}", part)]
    numbers = [number for part in parts for number in _numbers(part)]
    # A short number is the lab's, not a student's.
    return [
        clue for clue in [*parts, *pieces, *numbers, *words] if not re.fullmatch(r"\d{0,2}", clue)
    ]


def _numbers(text: str) -> list[str]:
    return re.findall(r"\d{4,}", fold(text))


def _folders(file: str) -> list[str]:
    """Return the folders and zips that hold a file, outermost first."""
    return [file[: match.start()] for match in re.finditer("/", file)]


def _last(path: str) -> str:
    return path.rpartition("/")[2]


def _groups(
    submissions: Iterable[Submission], key: Callable[[Submission], Key]
) -> dict[Key, list[Submission]]:
    groups = defaultdict(list)
    for submission in submissions:
        groups[key(submission)].append(submission)
    return groups
