"""The course that ships, for the tests of all the rest."""

from dip_teach.course.editions import present_edition
from dip_teach.course.folder import Course

COURSE = Course()
LAB_PATHS = [lab.path for lab in COURSE.labs]
EXERCISES = COURSE.catalog
OUTLINES = present_edition(COURSE)
