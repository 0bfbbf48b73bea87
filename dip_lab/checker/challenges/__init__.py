"""Open tasks on images that differ by student, which an answer passes by reaching a score."""
