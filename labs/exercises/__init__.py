"""The declarations of a course's exercises. Every .py file here is loaded, whatever its name."""
