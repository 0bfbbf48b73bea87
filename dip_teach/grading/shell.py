"""IPython, as a worker runs it: with its magics, but with no screen and nobody to wait for."""

from typing import Any, NoReturn

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.text import SList
from traitlets.config import Config

# They define nothing. Timing takes many seconds, and nothing may be installed.
_PASSED_OVER = ("timeit", "pip", "conda", "mamba", "micromamba", "uv", "matplotlib", "debug")
_OTHER_PROGRAMS = ("script", "sh", "bash", "cmd", "perl", "ruby", "python", "python2", "python3")


class _Shell(InteractiveShell):
    runs_commands = False

    def enable_gui(self, gui: object = None) -> None:
        pass

    def enable_matplotlib(self, gui: object = None) -> tuple[None, str]:
        return None, "agg"

    def init_virtualenv(self) -> None:
        pass

    def ask_exit(self) -> NoReturn:
        raise SystemExit

    def system(self, cmd: str) -> None:
        if self.runs_commands:
            self.system_raw(cmd)

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> Any:
        return super().getoutput(cmd, split, depth + 1) if self.runs_commands else SList()


def start_shell(*, isolated: bool) -> InteractiveShell:
    """Return the shell. A command such as ``!rm *.png`` runs only where it can do no harm."""
    shell = _Shell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.runs_commands = isolated
    for name in _PASSED_OVER:
        shell.register_magic_function(lambda *_: None, "line_cell", name)
    for name in () if isolated else _OTHER_PROGRAMS:
        shell.register_magic_function(lambda *_: None, "cell", name)
    return shell
