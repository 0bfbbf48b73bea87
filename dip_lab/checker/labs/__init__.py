"""One file a lab: its exercises, their inputs and hints, and the mistakes that students make.

Every module here defines `lab`, and the catalog finds it.
"""
