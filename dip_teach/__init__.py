"""The tools behind the ``dip-lab`` command: the student's copy, lectures, handouts and grading."""
