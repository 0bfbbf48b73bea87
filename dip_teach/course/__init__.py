"""A course is a folder: its labs, its declarations and its course.toml. See docs/instructors.md."""
