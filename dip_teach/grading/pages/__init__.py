"""The pages of a run: one for the class, and one for each student."""

from ..gradebook import Gradebook
from ..store import Store
from .feedback import FOLDER, feedback_page, page_name
from .overview import class_page

CLASS_PAGE = "class.html"


def write_pages(book: Gradebook, problems: list[str], store: Store) -> None:
    """Write every page. `problems` are those of the marks sheet."""
    written = set()
    for student in book.students.values():
        if student.work:
            written.add(name := page_name(student.id))
            store.write(name, feedback_page(student, store))
    store.remove_stale(FOLDER, written)
    store.write(CLASS_PAGE, class_page(book, problems))
