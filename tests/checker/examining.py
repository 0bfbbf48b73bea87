from dip_lab.checker._judging import judge, make_calls
from dip_lab.checker._running import run
from tests.checker.answers import RIGHT
from tests.shipped import EXERCISES

ANSWERS = {answer.name: answer for answer in RIGHT}


def verdict(exercise, function, seed=None, **options):
    """Check a function as the grader does. The seed None gives the inputs of `dl.check`."""
    declared = EXERCISES[exercise]
    return judge(declared, seed, run(function, make_calls(declared, seed), **options))


def verdict_on(answer, seed=None):
    return verdict(answer.exercise, answer.function(), seed)


def after(name, change):
    """The exercise of a right answer, and that answer with `change(result, *arguments)` added."""
    function = ANSWERS[name].function()
    return ANSWERS[name].exercise, lambda *arguments: change(function(*arguments), *arguments)
