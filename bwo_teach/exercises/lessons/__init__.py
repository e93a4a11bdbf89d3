"""Each lesson's exercises: their solutions, checks and hints. Reading on spoils them.

A check tests properties on many inputs, so any order of random draws passes. Each statistical
limit is so wide that a correct answer would cross it less than once in a million.
"""
