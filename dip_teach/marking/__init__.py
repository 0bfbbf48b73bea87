"""``dip-lab mark``: a page for marking a graded class by keyboard."""
