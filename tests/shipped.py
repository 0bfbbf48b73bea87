"""The course that ships, for the tests of all the rest."""

from dip_teach.course.editions import present_edition
from dip_teach.course.folder import Course

COURSE = Course()
LAB_PATHS = [lab.path for lab in COURSE.labs]
CHALLENGES = {name: one for name, one in COURSE.catalog.items() if name.startswith("challenge_")}
EXERCISES = {name: one for name, one in COURSE.catalog.items() if name not in CHALLENGES}
OUTLINES = present_edition(COURSE)
