"""What each lab's text says of its figures, and the naive answers that its challenge must refuse.

Each `claim_` function runs in its lab's kernel, after the last cell, and gets the lab's variables.
`NAIVE` maps the challenge to functions, among them every option that needs no diagnosis.
"""
