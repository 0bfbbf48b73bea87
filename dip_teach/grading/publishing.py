"""Write every result, from the record, the marker's choices and marks.csv."""

import io
import zipfile

from .gradebook import Gradebook, Student
from .marks import MARKS, MarksSheet
from .pages import feedback_page, write_pages
from .platforms import CANVAS_FILE, MOODLE_FEEDBACK, MOODLE_FILE, Export, export_for
from .record import Record, load_choices
from .sheets import to_csv, to_xlsx
from .store import Store

SHEETS = ("scores.csv", "grades.csv", "grades.xlsx", "files.csv", MARKS, CANVAS_FILE, MOODLE_FILE)


def open_gradebook(record: Record, store: Store) -> Gradebook:
    """Return the marks as they stand on disk at this moment."""
    return Gradebook(record, load_choices(store), MarksSheet(store.folder / MARKS))


def publish(book: Gradebook, store: Store) -> Export:
    """Write all but marks.csv."""
    export = export_for(book)
    with store.writing():
        store.write("scores.csv", to_csv(book.scores()))
        store.write("grades.csv", to_csv(book.grades(export.filled)))
        store.write("grades.xlsx", to_xlsx(book.grades(export.filled)))
        store.write("files.csv", to_csv(book.files()))
        written = set()
        if export.name:
            # Canvas reads its first heading with the byte-order mark still on it.
            store.write(export.name, to_csv(export.rows, with_bom=export.name != CANVAS_FILE))
            written.add(export.name)
        if export.feedback:
            store.write(MOODLE_FEEDBACK, _feedback_zip(book, export, store))
            written.add(MOODLE_FEEDBACK)
        # Or last time's grades might be uploaded.
        store.remove_stale((CANVAS_FILE, MOODLE_FILE, MOODLE_FEEDBACK), written)
        write_pages(book, export.messages, store)
    return export


def _feedback_zip(book: Gradebook, export: Export, store: Store) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, work in export.feedback.items():
            student = book.student(work.student)
            page = feedback_page(book, Student(student.id, student.name, {"": work}), store)
            archive.writestr(zipfile.ZipInfo(name), page, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
